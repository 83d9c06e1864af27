import { Stack } from 'aws-cdk-lib';
import { EventBus } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import { AccountPrincipal, AccountRootPrincipal, ManagedPolicy, Role } from 'aws-cdk-lib/aws-iam';
import { Alias, Key } from 'aws-cdk-lib/aws-kms';
import { Code, Function as Lambda, Runtime } from 'aws-cdk-lib/aws-lambda';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { describe, expect, test } from 'vitest';
import { TollSolver } from '../../lib/toll-solver.ts';
import { BUCKET } from '../../local/settings.ts';
import { arnOf, isAllowed, PLACE } from '../support/iam.ts';
import { deploy, newApp } from '../support/synth.ts';

// The methods that connect a team's own code: grantUpload, grantReadResults and onRunFinished.

const BUCKET_ARN = `arn:aws:s3:::${BUCKET}`;

/** Deploys a solver with an Uploader and a Reader, and returns what IAM allows each. */
function deployWithTeam(propsFor) {
  const stack = new Stack(newApp(), 'Test');
  const solver = new TollSolver(stack, 'Solver', { monitoring: false, ...propsFor(stack) });
  const role = (id) => new Role(stack, id, { assumedBy: new AccountRootPrincipal() });
  solver.grantUpload(role('Uploader')).assertSuccess();
  solver.grantReadResults(role('Reader')).assertSuccess();
  const resources = deploy(stack);
  const who = async (...call) => {
    const roles = [];
    for (const id of ['Uploader', 'Reader'])
      if (await isAllowed(resources, arnOf(resources, id), ...call)) roles.push(id);
    return roles.join();
  };
  return { resources, who };
}

describe('who may', () => {
  const { resources, who } = deployWithTeam((stack) => ({ encryptionKey: new Key(stack, 'Key') }));

  test.each([
    ['s3:PutObject', 'inputs/a/b.csv', 'Uploader'],
    ['s3:AbortMultipartUpload', 'inputs/a/b.csv', 'Uploader'],
    ['s3:GetObject', 'runs/a/answer.json', 'Reader'],
    ['s3:PutObject', 'runs/a/answer.json', ''],
    ['s3:GetObject', 'inputs/a/b.csv', ''],
    ['s3:DeleteObject', 'inputs/a/b.csv', ''],
    ['s3:DeleteObject', 'runs/a/answer.json', ''],
  ])('%s on %s: "%s"', async (action, key, roles) => expect(await who(action, `${BUCKET_ARN}/${key}`)).toBe(roles));

  test.each([
    ['runs/', 'Reader'],
    ['runs/a/answer.json', 'Reader'],
    ['inputs/', ''],
    ['', ''],
    [undefined, ''],
  ])('list the prefix %j: "%s"', async (prefix, roles) => {
    expect(await who('s3:ListBucket', BUCKET_ARN, prefix === undefined ? {} : { 's3:prefix': prefix })).toBe(roles);
  });

  test.each([
    ['kms:Decrypt', 'Uploader,Reader'],
    ['kms:GenerateDataKey', 'Uploader'],
    ['kms:CreateGrant', ''],
  ])('%s: "%s"', async (action, roles) => expect(await who(action, arnOf(resources, 'Key'))).toBe(roles));
});

describe.each([
  ['a role', (role) => role],
  ['a managed policy', (role) => new ManagedPolicy(role.stack, 'Policy', { roles: [role] })],
])('a partner with the folder acme/, granted through %s', (_, granteeFor) => {
  const stack = new Stack(newApp(), 'Test');
  const solver = new TollSolver(stack, 'Solver', { monitoring: false, encryptionKey: new Key(stack, 'Key') });
  const grantee = granteeFor(new Role(stack, 'Partner', { assumedBy: new AccountPrincipal('999999999999') }));
  solver.grantUpload(grantee, 'acme/').assertSuccess();
  solver.grantReadResults(grantee, 'acme/').assertSuccess();
  const resources = deploy(stack);
  const may = (...call) => isAllowed(resources, arnOf(resources, 'Partner'), ...call);

  test.each([
    ['s3:PutObject', 'inputs/acme/a.csv', true],
    ['s3:AbortMultipartUpload', 'inputs/acme/a/b.csv', true],
    ['s3:GetObject', 'runs/acme/a.csv/answer.json', true],
    ['s3:GetObject', 'runs/acme/a/b.csv/answer.csv', true],
    ['s3:PutObject', 'inputs/other/a.csv', false],
    ['s3:PutObject', 'inputs/acme-labs/a.csv', false],
    ['s3:PutObject', 'inputs/acme', false],
    ['s3:PutObject', 'runs/acme/a.csv/answer.json', false],
    ['s3:GetObject', 'inputs/other/a.csv', false],
    ['s3:GetObject', 'runs/other/acme/a.csv/answer.json', false],
    ['s3:GetObject', 'runs/acme-labs/a.csv/answer.json', false],
    ['s3:GetObject', 'runs/acme/answer.json', false],
  ])('%s on %s: %s', async (action, key, allowed) => expect(await may(action, `${BUCKET_ARN}/${key}`)).toBe(allowed));

  test.each([
    ['runs/acme/', true],
    ['runs/acme/a.csv/answer.json', true],
    ['runs/acme', false],
    ['runs/other/', false],
    ['runs/', false],
    ['inputs/', false],
    [undefined, false],
  ])('listing %j: %s', async (prefix, allowed) => {
    expect(await may('s3:ListBucket', BUCKET_ARN, prefix === undefined ? {} : { 's3:prefix': prefix })).toBe(allowed);
  });

  test.each(['kms:Decrypt', 'kms:GenerateDataKey'])('%s: true', async (action) => {
    expect(await may(action, arnOf(resources, 'Key'))).toBe(true);
  });
});

test("the grants cover the key of the user's own bucket, even one that is imported by its alias", async () => {
  const { who } = deployWithTeam((stack) => {
    const encryptionKey = Alias.fromAliasName(stack, 'Key', 'alias/tolls');
    return { bucket: Bucket.fromBucketAttributes(stack, 'Mine', { bucketName: BUCKET, encryptionKey }) };
  });
  const whoDecrypts = (alias) => who('kms:Decrypt', `arn:aws:kms:${PLACE}:key/any`, { 'kms:ResourceAliases': [alias] });
  expect([await whoDecrypts('alias/tolls'), await whoDecrypts('alias/other')]).toEqual(['Uploader,Reader', '']);
});

test('with no key, nobody gets a grant on KMS', () => {
  expect(JSON.stringify(deployWithTeam(() => ({})).resources)).not.toContain('kms:');
});

const teamFunction = (stack) =>
  new Lambda(stack, 'Team', { runtime: Runtime.NODEJS_24_X, handler: 'index.handler', code: Code.fromInline('x') });

test('onRunFinished matches each answer.json of its own bucket, on the default bus', () => {
  const stack = new Stack(newApp(), 'Test');
  const solver = new TollSolver(stack, 'Solver', { eventBus: new EventBus(stack, 'Bus') });
  solver.onRunFinished('Finished', { description: 'Mine', target: new LambdaFunction(teamFunction(stack)) });
  const resources = deploy(stack);
  const rule = resources.find(({ Description }) => Description === 'Mine');
  expect([rule.EventBusName, rule.Targets[0].Arn]).toEqual([undefined, expect.stringContaining(':function:Team')]);
  expect(rule.EventPattern).toEqual({
    source: ['aws.s3'],
    'detail-type': ['Object Created'],
    detail: { bucket: { name: ['SolverBucket0724433F'] }, object: { key: [{ wildcard: 'runs/*/answer.json' }] } },
  });
});

test('onRunFinished narrows its rule to a prefix, and by a field that it does not set itself', () => {
  const stack = new Stack(newApp(), 'Test');
  const size = [{ numeric: ['>', 1000] }];
  const options = { description: 'Mine', prefix: 'acme/', eventPattern: { detail: { object: { size } } } };
  new TollSolver(stack, 'Solver').onRunFinished('Finished', options);
  const { EventPattern } = deploy(stack).find(({ Description }) => Description === 'Mine');
  expect(EventPattern.detail.object).toEqual({ key: [{ wildcard: 'runs/acme/*/answer.json' }], size });
});

describe('what would reach more than was meant is refused', () => {
  const solver = new TollSolver(new Stack(newApp(), 'Test'), 'Solver');

  test.each([
    ...['', 'acme', '/', '/acme/', 'acme//', '*/', 'acme?/', null].map((prefix) => [
      prefix,
      'a folder such as "acme/"',
    ]),
    ['inputs/acme/', 'leave out inputs/'],
    ['runs/acme/', 'leave out runs/'],
  ])('the prefix %j', (prefix, message) => {
    expect(() => solver.grantUpload(new AccountRootPrincipal(), prefix)).toThrow(message);
    expect(() => solver.grantReadResults(new AccountRootPrincipal(), prefix)).toThrow(message);
    expect(() => solver.onRunFinished('Finished', { prefix })).toThrow(message);
  });

  test.each([
    ['detail.object.key', { detail: { object: { key: [{ prefix: 'runs/acme/' }] } } }],
    ['detail.bucket.name', { detail: { bucket: { name: ['other'] } } }],
    ['detailType', { detailType: ['Object Deleted'] }],
    ['source', { source: ['my.app'] }],
  ])('a pattern for %s', (field, eventPattern) => {
    expect(() => solver.onRunFinished('Finished', { eventPattern })).toThrow(
      `eventPattern sets ${field}, which would widen the rule; to watch one folder, pass prefix`,
    );
  });
});

test("with crossStackScope, a team's function in another stack makes no cycle", () => {
  const app = newApp();
  const [solverStack, teamStack] = [new Stack(app, 'Tolls'), new Stack(app, 'Team')];
  const solver = new TollSolver(solverStack, 'Solver', { encryptionKey: new Key(solverStack, 'Key') });
  const fn = teamFunction(teamStack);
  solver.grantUpload(fn);
  solver.grantReadResults(fn);
  solver.onRunFinished('Finished', { target: new LambdaFunction(fn), crossStackScope: teamStack });
  app.synth();
  expect([solverStack.dependencies.length, teamStack.dependencies.length]).toEqual([0, 1]);
});

test.each(['grantUpload', 'grantReadResults', 'onRunFinished'])('%s says that it needs storage', (method) => {
  const solver = new TollSolver(new Stack(newApp(), 'Test'), 'Solver', { storage: false });
  const argument = method === 'onRunFinished' ? 'Finished' : new AccountRootPrincipal();
  expect(() => solver[method](argument)).toThrow(`Test/Solver: ${method} needs a bucket, but storage is false`);
});
