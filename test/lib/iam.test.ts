import { CfnParameter, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { AccountRootPrincipal, Role } from 'aws-cdk-lib/aws-iam';
import { Alias, Key } from 'aws-cdk-lib/aws-kms';
import { Tracing } from 'aws-cdk-lib/aws-lambda';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { describe, expect, test } from 'vitest';
import { TollSolver } from '../../lib/toll-solver.ts';
import { BUCKET } from '../../local/settings.ts';
import { ACCOUNT, arnOf, asDeployed, functionRole, isAllowed, PLACE } from '../support/iam.ts';
import { deploy, newApp, templateFor } from '../support/synth.ts';

// A policy simulator on the synthesized policies. The bundle's real S3 calls meet it in test/support/rig.ts.

describe.each([{}, { bucket: BUCKET }])('with %j, the function', (context) => {
  const resources = asDeployed(templateFor(context).toJSON());
  const may = (...call) => isAllowed(resources, functionRole(resources), ...call);
  const { LoggingConfig, DeadLetterConfig } = resources.find(({ Type }) => Type === 'AWS::Lambda::Function');
  const { EventSourceArn } = resources.find(({ Type }) => Type === 'AWS::Lambda::EventSourceMapping');
  const stream = (group) => `arn:aws:logs:${PLACE}:log-group:${group}:log-stream:today`;
  const object = (key) => `arn:aws:s3:::${BUCKET}/${key}`;

  test.each([
    ['s3:GetObject', object('inputs/a/b.txt')],
    ['s3:PutObject', object('runs/a/answer.json')],
    // A HEAD needs this action, and so does a write with If-Match.
    ['s3:GetObject', object('runs/a/answer.json')],
    ['logs:CreateLogStream', stream(LoggingConfig.LogGroup)],
    ['logs:PutLogEvents', stream(LoggingConfig.LogGroup)],
    ['sqs:ReceiveMessage', EventSourceArn],
    ['sqs:DeleteMessage', EventSourceArn],
    ['sqs:GetQueueAttributes', EventSourceArn],
    ['sqs:SendMessage', DeadLetterConfig.TargetArn],
  ])('may %s on %s', async (...call) => expect(await may(...call)).toBe(true));

  test.each([
    ['s3:PutObject', object('inputs/a')],
    ['s3:PutObject', object('runs-old/a')],
    ['s3:GetObject', object('runs-old/a')],
    ['s3:DeleteObject', object('inputs/a')],
    ['s3:DeleteObject', object('runs/a/answer.json')],
    ['s3:DeleteObjectVersion', object('runs/a/answer.json')],
    ['s3:ListBucket', `arn:aws:s3:::${BUCKET}`],
    ['s3:GetObject', `arn:aws:s3:::${BUCKET}-2/inputs/a`],
    ['s3:PutObject', `arn:aws:s3:::${BUCKET}-2/runs/a/answer.json`],
    ['logs:PutLogEvents', stream('another')],
    ['sqs:SendMessage', EventSourceArn],
    ['sqs:DeleteMessage', DeadLetterConfig.TargetArn],
  ])('may not %s on %s', async (...call) => expect(await may(...call)).toBe(false));
});

describe('in the default stack', () => {
  const resources = asDeployed(templateFor().toJSON());
  const ofType = (type) => resources.filter(({ Type }) => Type === type);
  const from = (arn) => ({ 'aws:SourceArn': arn, 'aws:SourceAccount': ACCOUNT });

  test('nothing is stored without TLS', async () => {
    const call = ['s3:PutObject', `arn:aws:s3:::${BUCKET}/runs/a`, { 'aws:SecureTransport': 'false' }];
    expect(await isAllowed(resources, functionRole(resources), ...call)).toBe(false);
  });

  test('each rule, and no other, may send to both queues', async () => {
    expect(ofType('AWS::Events::Rule')).toHaveLength(2);
    for (const { arn, Targets } of ofType('AWS::Events::Rule')) {
      for (const queue of [Targets[0].Arn, Targets[0].DeadLetterConfig.Arn]) {
        const maySend = (rule) => isAllowed(resources, 'events.amazonaws.com', 'sqs:SendMessage', queue, from(rule));
        expect([await maySend(arn), await maySend(`${arn}-other`)]).toEqual([true, false]);
      }
    }
  });

  test("this account's alarms may publish to the topic", async () => {
    const [{ arn }] = ofType('AWS::SNS::Topic');
    const mayPublish = (account) =>
      isAllowed(resources, 'cloudwatch.amazonaws.com', 'sns:Publish', arn, { 'aws:SourceAccount': account });
    expect([await mayPublish(ACCOUNT), await mayPublish('999999999999')]).toEqual([true, false]);
  });

  test('the gateway may invoke the function on every route', () => {
    const [{ id: api }] = ofType('AWS::ApiGatewayV2::Api');
    const [{ arn: FunctionName }] = ofType('AWS::Lambda::Function');
    for (const { RouteKey } of ofType('AWS::ApiGatewayV2::Route')) {
      // The source ARN that API Gateway gives: the stage, then the method and the path, or `$default`.
      const source = `arn:aws:execute-api:${PLACE}:${api}/$default/${RouteKey.replace(' ', '')}`;
      const admits = ({ SourceArn }) =>
        new RegExp(`^${RegExp.escape(SourceArn).replaceAll('\\*', '.*')}$`).test(source);
      expect(ofType('AWS::Lambda::Permission').filter(admits), RouteKey).toContainEqual(
        expect.objectContaining({
          Action: 'lambda:InvokeFunction',
          Principal: 'apigateway.amazonaws.com',
          FunctionName,
        }),
      );
    }
  });
});

test('grantInvokeApi opens this API, and nothing else', async () => {
  const stack = new Stack(newApp(), 'Test');
  const caller = new Role(stack, 'Caller', { assumedBy: new AccountRootPrincipal() });
  new TollSolver(stack, 'Mine').grantInvokeApi(caller);
  new TollSolver(stack, 'Other');
  const resources = deploy(stack);
  const may = (...call) => isAllowed(resources, arnOf(resources, 'Caller'), ...call);
  const [mine, other] = resources.filter(({ Type }) => Type === 'AWS::ApiGatewayV2::Api').map(({ id }) => id);
  const route = (api, path) => `arn:aws:execute-api:${PLACE}:${api}/$default/${path}`;
  expect(await may('execute-api:Invoke', route(mine, 'POST/solve'))).toBe(true);
  expect(await may('execute-api:Invoke', route(mine, 'GET/openapi.json'))).toBe(true);
  expect(await may('execute-api:Invoke', route(other, 'POST/solve'))).toBe(false);
  expect(await may('execute-api:Invoke', route(`${mine}2`, 'POST/solve'))).toBe(false);
  expect(await may('lambda:InvokeFunction', resources.find(({ Handler }) => Handler).arn)).toBe(false);
});

test('with tracing, and only then, the function may send traces', async () => {
  for (const tracing of [Tracing.ACTIVE, Tracing.DISABLED]) {
    const stack = new Stack(newApp(), 'Test');
    new TollSolver(stack, 'Solver', { functionOverrides: { tracing } });
    const resources = deploy(stack);
    for (const action of ['xray:PutTraceSegments', 'xray:PutTelemetryRecords']) {
      expect(await isAllowed(resources, functionRole(resources), action, '*')).toBe(tracing === Tracing.ACTIVE);
    }
  }
});

test.each([
  ['its ARN', (stack) => Key.fromKeyArn(stack, 'Key', `arn:aws:kms:${PLACE}:key/mine`)],
  ['its alias', (stack) => Alias.fromAliasName(stack, 'Key', 'alias/tolls')],
  ["its alias's ARN", (stack) => Key.fromKeyArn(stack, 'Key', `arn:aws:kms:${PLACE}:alias/tolls`)],
  ['an alias in a parameter', (stack) => Alias.fromAliasName(stack, 'Key', new CfnParameter(stack, 'P').valueAsString)],
])("the function may use a bucket's key that is imported by %s, and no other key", async (_, importKey) => {
  const stack = new Stack(newApp(), 'Test');
  const bucket = Bucket.fromBucketAttributes(stack, 'Bucket', { bucketName: BUCKET, encryptionKey: importKey(stack) });
  new TollSolver(stack, 'Solver', { bucket });
  const template = JSON.stringify(Template.fromStack(stack).toJSON()).replaceAll('{"Ref":"P"}', '"alias/tolls"');
  const resources = asDeployed(JSON.parse(template));
  for (const action of ['kms:Decrypt', 'kms:GenerateDataKey']) {
    const may = (key, alias) =>
      isAllowed(resources, functionRole(resources), action, `arn:aws:kms:${PLACE}:key/${key}`, {
        'kms:ResourceAliases': [alias],
      });
    expect([await may('mine', 'alias/tolls'), await may('other', 'alias/other')]).toEqual([true, false]);
  }
});
