import { Stack } from 'aws-cdk-lib';
import { Annotations, Match, Template } from 'aws-cdk-lib/assertions';
import { Alias, Key } from 'aws-cdk-lib/aws-kms';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { describe, expect, test } from 'vitest';
import { TollSolver } from '../../lib/toll-solver.ts';
import { ACCOUNT, arnOf, functionRole, isAllowed, PLACE } from '../support/iam.ts';
import { deploy, newApp } from '../support/synth.ts';

const STRANGER = '999999999999';
const IMPORTED_ARN = `arn:aws:kms:${PLACE}:key/1234abcd-12ab-34cd-56ef-1234567890ab`;
const withNewKey = (stack) => ({ encryptionKey: new Key(stack, 'Key') });

/** The app turns off the flag that keeps the queue closed, as an app older than that flag does. */
function stackWith(propsFor) {
  const stack = new Stack(newApp({ '@aws-cdk/aws-events:eventsTargetQueueSameAccount': false }), 'Test');
  new TollSolver(stack, 'Solver', propsFor(stack));
  return stack;
}

/** The key of each resource that can have one, by its type. */
const keysIn = (resources) =>
  resources
    .filter(({ Type }) => /::(?:Bucket|Queue|LogGroup|Topic)$/.test(Type))
    .map(({ Type, BucketEncryption, KmsMasterKeyId, KmsKeyId }) => {
      const bucketKey = BucketEncryption?.ServerSideEncryptionConfiguration[0].ServerSideEncryptionByDefault;
      return `${Type.split('::')[2]} ${bucketKey?.KMSMasterKeyID ?? KmsMasterKeyId ?? KmsKeyId}`;
    })
    .sort();

const warningsOf = (stack) =>
  Annotations.fromStack(stack)
    .findWarning('*', Match.anyValue())
    .map(({ entry }) => entry.data);

/** Each service's calls to KMS, with their context for this account and for another. */
const forAccount = (account) => ({ 'aws:SourceAccount': account });
const forLogGroup = (account) => ({
  'kms:EncryptionContext:aws:logs:arn': `arn:aws:logs:us-east-1:${account}:log-group:any`,
});
const SERVICE_CALLS = [
  ...['events', 'cloudwatch', 'delivery.logs'].flatMap((service) =>
    ['Decrypt', 'GenerateDataKey'].map((action) => [service, action, forAccount]),
  ),
  ...['Encrypt', 'Decrypt', 'ReEncryptFrom', 'GenerateDataKey'].map((action) => [
    'logs.us-east-1',
    action,
    forLogGroup,
  ]),
];

async function expectServicesAdmitted(resources, key) {
  for (const [service, action, contextFor] of SERVICE_CALLS) {
    const may = (account) =>
      isAllowed(resources, `${service}.amazonaws.com`, `kms:${action}`, key, contextFor(account));
    expect([await may(ACCOUNT), await may(STRANGER)], `${service} ${action}`).toEqual([true, false]);
  }
}

describe('with a key of the same stack', () => {
  const stack = stackWith(withNewKey);
  const resources = deploy(stack);
  const key = arnOf(resources, 'Key');

  test('it encrypts the bucket, both queues, both log groups and the topic, with no warning', () => {
    const types = ['Bucket', 'LogGroup', 'LogGroup', 'Queue', 'Queue', 'Topic'];
    expect(keysIn(resources)).toEqual(types.map((type) => `${type} ${key}`));
    expect(JSON.stringify(resources)).toContain('"BucketKeyEnabled":true');
    expect(warningsOf(stack)).toEqual([]);
  });

  test('no logical id changes', () => {
    const ids = (list) => list.map(({ id }) => id).filter((id) => id.startsWith('Solver'));
    expect(ids(resources)).toEqual(ids(deploy(stackWith(() => ({})))));
  });

  test('the function may read a result and replace it, which takes S3 and the key together', async () => {
    const result = `${arnOf(resources, 'SolverBucket')}/runs/a/log.json`;
    const viaS3 = { 'kms:ViaService': 's3.us-east-1.amazonaws.com' };
    for (const call of [
      ['s3:GetObject', result],
      ['s3:PutObject', result],
      ['kms:Decrypt', key, viaS3],
      ['kms:GenerateDataKey', key, viaS3],
    ])
      expect(await isAllowed(resources, functionRole(resources), ...call), call[0]).toBe(true);
  });

  test('each service may use the key for this account, and for no other', () => expectServicesAdmitted(resources, key));

  test('a service that needs no key may not use it', async () => {
    expect(await isAllowed(resources, 'sns.amazonaws.com', 'kms:Decrypt', key, forAccount(ACCOUNT))).toBe(false);
  });

  test('its rules may send to both queues, and a rule in another account may not', async () => {
    const { arn, Targets } = resources.find(({ Type }) => Type === 'AWS::Events::Rule');
    for (const queue of [Targets[0].Arn, Targets[0].DeadLetterConfig.Arn]) {
      const maySend = (account) =>
        isAllowed(resources, 'events.amazonaws.com', 'sqs:SendMessage', queue, {
          ...forAccount(account),
          'aws:SourceArn': arn.replace(ACCOUNT, account),
        });
      expect([await maySend(ACCOUNT), await maySend(STRANGER)]).toEqual([true, false]);
    }
  });
});

test.each([true, false])(
  'with storage %s, the function may use the key, and do nothing else with it',
  async (storage) => {
    const resources = deploy(stackWith((stack) => ({ ...withNewKey(stack), storage })));
    const allowed = [];
    for (const action of [
      'Decrypt',
      'GenerateDataKey',
      'DescribeKey',
      'Encrypt',
      'CreateGrant',
      'ScheduleKeyDeletion',
    ]) {
      if (await isAllowed(resources, functionRole(resources), `kms:${action}`, arnOf(resources, 'Key')))
        allowed.push(action);
    }
    expect(allowed).toEqual(['Decrypt', 'GenerateDataKey', 'DescribeKey']);
  },
);

test("the user's own bucket and topic are left alone, and the alarms get no use of the key", () => {
  const resources = deploy(
    stackWith((stack) => ({
      ...withNewKey(stack),
      bucket: new Bucket(stack, 'Mine'),
      alarmTopic: new Topic(stack, 'Ours'),
    })),
  );
  expect(keysIn(resources).filter((entry) => entry.endsWith('undefined'))).toEqual([
    'Bucket undefined',
    'Topic undefined',
  ]);
  expect(JSON.stringify(resources.find(({ KeyPolicy }) => KeyPolicy))).not.toContain('cloudwatch');
});

test("an alias that was made in the app stands for its key, since a log group needs the key's ARN", () => {
  const resources = deploy(stackWith((stack) => ({ encryptionKey: new Key(stack, 'Key').addAlias('alias/tolls') })));
  expect(new Set(keysIn(resources).map((entry) => entry.split(' ')[1]))).toEqual(new Set([arnOf(resources, 'Key')]));
});

test.each([undefined, { account: ACCOUNT, region: 'us-east-1' }])(
  'a key in another stack makes no cycle, with the environment %j',
  async (env) => {
    const app = newApp();
    const keys = new Stack(app, 'Keys', { env });
    const stack = new Stack(app, 'Test', { env });
    new TollSolver(stack, 'Solver', withNewKey(keys));
    const resources = deploy(keys);
    expect([keys.dependencies.length, stack.dependencies.length]).toEqual([0, 1]);
    await expectServicesAdmitted(resources, arnOf(resources, 'Key'));
  },
);

describe('for an imported key', () => {
  const importedKey = (stack) => ({ encryptionKey: Key.fromKeyArn(stack, 'Key', IMPORTED_ARN) });

  test('one warning lists statements that are enough, and the function has its grants', async () => {
    const stack = stackWith(importedKey);
    const [warning, ...others] = warningsOf(stack);
    expect(others).toEqual([]);
    const filledIn = /statements: (\[.*\]) \[ack/
      .exec(warning)[1]
      .replaceAll('<AWS::AccountId>', ACCOUNT)
      .replaceAll('<AWS::Region>', 'us-east-1')
      .replaceAll('<AWS::Partition>', 'aws');
    const KeyPolicy = { Version: '2012-10-17', Statement: JSON.parse(filledIn) };
    await expectServicesAdmitted([{ arn: IMPORTED_ARN, KeyPolicy }], IMPORTED_ARN);
    const resources = deploy(stack);
    expect(await isAllowed(resources, functionRole(resources), 'kms:GenerateDataKey', IMPORTED_ARN)).toBe(true);
  });

  test('the warning asks for nothing that is not needed', () => {
    const [warning] = warningsOf(stackWith((stack) => ({ ...importedKey(stack), monitoring: false })));
    expect([warning.includes('events.amazonaws.com'), warning.includes('cloudwatch')]).toEqual([true, false]);
  });
});

test.each([
  [(stack) => Alias.fromAliasName(stack, 'Key', 'alias/aws/s3'), 'is an AWS-managed key'],
  [(stack) => Key.fromKeyArn(stack, 'Key', `arn:aws:kms:${PLACE}:alias/aws/sqs`), 'is an AWS-managed key'],
  [(stack) => Alias.fromAliasName(stack, 'Key', 'alias/tolls'), 'known only by its alias'],
  [(stack) => Key.fromKeyArn(stack, 'Key', `arn:aws:kms:${PLACE}:alias/tolls`), 'known only by its alias'],
  [() => IMPORTED_ARN, 'to use an ARN, pass Key.fromKeyArn()'],
])('a key that cannot work is refused (%#)', (keyFor, message) => {
  expect(() => Template.fromStack(stackWith((stack) => ({ encryptionKey: keyFor(stack) })))).toThrow(message);
});
