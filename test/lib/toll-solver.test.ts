import { CfnParameter, Duration, RemovalPolicy, Stack } from 'aws-cdk-lib';
import { Annotations, Match, Template } from 'aws-cdk-lib/assertions';
import { HttpNoneAuthorizer } from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpJwtAuthorizer } from 'aws-cdk-lib/aws-apigatewayv2-authorizers';
import { SecurityGroup, SubnetType, Vpc } from 'aws-cdk-lib/aws-ec2';
import { EventBus } from 'aws-cdk-lib/aws-events';
import { User } from 'aws-cdk-lib/aws-iam';
import { Alias, Key } from 'aws-cdk-lib/aws-kms';
import { Tracing } from 'aws-cdk-lib/aws-lambda';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { expect, test } from 'vitest';
import { TollSolver } from '../../lib/toll-solver.ts';
import { newApp, propertiesOf, statementsIn } from '../support/synth.ts';

const newStack = () => new Stack(newApp(), 'Test');
const jwt = () => new HttpJwtAuthorizer('Jwt', 'https://issuer.example.com', { jwtAudience: ['tolls'] });

const number = (stack, id = 'Number') => new CfnParameter(stack, id, { type: 'Number' }).valueAsNumber;

/** `props` may be a function of the stack. */
function templateWith(props) {
  const stack = newStack();
  new TollSolver(stack, 'Solver', typeof props === 'function' ? props(stack) : props);
  return Template.fromStack(stack);
}

test('it works with no props, twice in one stack, and grants callers only its own API', () => {
  const stack = newStack();
  const [first, second] = [new TollSolver(stack, 'First'), new TollSolver(stack, 'Second')];
  first.grantInvokeApi(new User(stack, 'Caller'));
  const template = Template.fromStack(stack);
  template.resourceCountIs('AWS::Lambda::Function', 2);
  const [grant] = statementsIn(template, 'AWS::IAM::Policy').filter(({ Action }) => Action === 'execute-api:Invoke');
  expect(grant.Resource['Fn::Join'][1].slice(-2)).toEqual([stack.resolve(first.api.apiId), '/*']);
  for (const part of ['function', 'api', 'stage', 'bucket', 'queue', 'deadLetterQueue', 'alarmTopic']) {
    expect(second[part].node.path).toMatch(/^Test\/Second\//);
  }
  expect(second.accessLogGroup.node.path).toBe('Test/Second/Api/Logs');
  expect(Object.entries(second.alarms).map(([name, alarm]) => [name, alarm.metric.metricName])).toEqual([
    ['apiErrors', '5xx'],
    ['functionErrors', 'Errors'],
    ['functionThrottles', 'Throttles'],
    ['oldMessage', 'ApproximateAgeOfOldestMessage'],
    ['deadLetters', 'ApproximateNumberOfMessagesVisible'],
  ]);
});

test('props may be getters of a class, which a copy of the props would lose', () => {
  class TeamProps {
    get authorizer() {
      return jwt();
    }
    get expireRunsAfter() {
      return Duration.days(3);
    }
  }
  const plain = { authorizer: jwt(), expireRunsAfter: Duration.days(3) };
  expect(templateWith(new TeamProps()).toJSON()).toEqual(templateWith(plain).toJSON());
});

test('an authorizer guards every route', () => {
  const routes = propertiesOf(templateWith({ authorizer: jwt() }), 'AWS::ApiGatewayV2::Route');
  expect(routes.map((route) => route.AuthorizationType)).toEqual(Array(6).fill('JWT'));
});

test('with CORS, no catch-all route takes the preflight', () => {
  const template = templateWith({ corsOrigins: ['https://example.com'], throttle: { rateLimit: 7 } });
  template.hasResourceProperties('AWS::ApiGatewayV2::Api', {
    CorsConfiguration: { AllowOrigins: ['https://example.com'], ExposeHeaders: ['x-run-id'] },
  });
  expect(propertiesOf(template, 'AWS::ApiGatewayV2::Route').map(({ RouteKey }) => RouteKey)).not.toContain('$default');
  template.hasResourceProperties('AWS::ApiGatewayV2::Stage', {
    DefaultRouteSettings: { ThrottlingRateLimit: 7, ThrottlingBurstLimit: 200 },
  });
});

test('with CORS, HEAD has a route wherever GET has one', () => {
  const routes = propertiesOf(templateWith({ corsOrigins: ['*'] }), 'AWS::ApiGatewayV2::Route');
  const heads = routes.filter(({ RouteKey }) => RouteKey.startsWith('HEAD '));
  expect(heads).toMatchObject(
    ['/', '/solve', '/openapi.json'].map((path) => ({ RouteKey: `HEAD ${path}`, AuthorizationType: 'AWS_IAM' })),
  );
});

test('corsHeaders adds to the headers that a preflight allows', () => {
  const template = templateWith({ corsOrigins: ['https://example.com'], corsHeaders: ['x-api-key', 'content-type'] });
  const { AllowHeaders } = propertiesOf(template, 'AWS::ApiGatewayV2::Api')[0].CorsConfiguration;
  expect(AllowHeaders.join()).toMatch(/^authorization,content-type,(?:x-amz-[\w-]+,){3}x-api-key$/);
});

test('runs and uploads expire, old versions too, and the bucket can go with the stack', () => {
  const Rules = [
    { Prefix: 'runs/', ExpirationInDays: 30, NoncurrentVersionExpiration: { NoncurrentDays: 1 } },
    { Prefix: 'inputs/', ExpirationInDays: 20, NoncurrentVersionExpiration: { NoncurrentDays: 1 } },
    { AbortIncompleteMultipartUpload: { DaysAfterInitiation: 7 } },
  ];
  const template = templateWith({
    expireRunsAfter: Duration.days(30),
    expireUploadsAfter: Duration.days(20),
    removalPolicy: RemovalPolicy.DESTROY,
  });
  template.hasResource('AWS::S3::BucketPolicy', { DeletionPolicy: 'Delete' });
  template.hasResource('AWS::S3::Bucket', {
    DeletionPolicy: 'Delete',
    Properties: { LifecycleConfiguration: { Rules } },
  });
});

const KEPT_WITHOUT_BUCKET = ['EventsDeadLetterQueue', 'EventsDeadLetterQueuePolicy', 'FunctionLogs', 'ApiLogs'];

test.each([
  ['a new bucket', () => ({}), [...KEPT_WITHOUT_BUCKET, 'Bucket', 'BucketPolicy']],
  ['no storage', () => ({ storage: false }), KEPT_WITHOUT_BUCKET],
  ["the user's bucket", (stack) => ({ bucket: Bucket.fromBucketName(stack, 'B', 'mine') }), KEPT_WITHOUT_BUCKET],
])('with %s, RETAIN keeps the dead letters and both logs, and never the main queue', (_, propsFor, kept) => {
  const { Resources } = templateWith((stack) => ({ ...propsFor(stack), removalPolicy: RemovalPolicy.RETAIN })).toJSON();
  const ids = Object.keys(Resources).filter((id) => Resources[id].DeletionPolicy === 'Retain');
  expect(new Set(ids.map((id) => id.slice('Solver'.length, -8)))).toEqual(new Set(kept));
  expect(JSON.stringify(Resources.SolverApiLogs133C33A2.Properties.LogGroupName)).toContain('AWS::StackId');
});

test('what depends on the timeout follows it', () => {
  const functionOverrides = { memorySize: 2048, timeout: Duration.minutes(2), tracing: Tracing.ACTIVE };
  const template = templateWith({ functionOverrides });
  template.hasResourceProperties('AWS::Lambda::Function', {
    MemorySize: 2048,
    Timeout: 120,
    TracingConfig: { Mode: 'Active' },
  });
  template.hasResourceProperties('AWS::SQS::Queue', { VisibilityTimeout: 720 });
  template.hasResourceProperties('AWS::CloudWatch::Alarm', { Threshold: 6 * 720 });
});

test.each([
  [undefined, undefined, 4],
  [undefined, 19, 1],
  [1024, undefined, 8],
  [1769, 25, 4],
  [1769, 30, 5],
  [3008, 25, 4],
  [1769, 900, 10],
])('with %s MB and %s s, a batch has %i messages, and there is no warning', (memorySize, seconds, BatchSize) => {
  const stack = newStack();
  new TollSolver(stack, 'Solver', { functionOverrides: { memorySize, timeout: seconds && Duration.seconds(seconds) } });
  const template = Template.fromStack(stack);
  template.hasResourceProperties('AWS::Lambda::Function', { MemorySize: memorySize ?? 512, Timeout: seconds ?? 75 });
  template.hasResourceProperties('AWS::Lambda::EventSourceMapping', { BatchSize });
  Annotations.fromStack(stack).hasNoWarning('*', Match.anyValue());
});

test('a size from a parameter gets the batch of the smallest size, and no warning', () => {
  const stack = newStack();
  new TollSolver(stack, 'Solver', { functionOverrides: { memorySize: number(stack), timeout: Duration.seconds(60) } });
  Template.fromStack(stack).hasResourceProperties('AWS::Lambda::EventSourceMapping', { BatchSize: 2 });
  Annotations.fromStack(stack).hasNoWarning('*', Match.stringLikeRegexp('erehwon-tolls'));
});

test('a timeout that is too short for its memory gets a warning, and a batch of one', () => {
  const stack = newStack();
  new TollSolver(stack, 'Solver', { functionOverrides: { memorySize: 512, timeout: Duration.seconds(18) } });
  Annotations.fromStack(stack).hasWarning('*', Match.stringLikeRegexp('a timeout of 19 seconds'));
  Template.fromStack(stack).hasResourceProperties('AWS::Lambda::EventSourceMapping', { BatchSize: 1 });
});

test("in a VPC it uses the user's subnets and groups, and may make network interfaces before it is created", () => {
  const template = templateWith((stack) => {
    const subnetConfiguration = ['Other', 'Mine'].map((name) => ({ name, subnetType: SubnetType.PRIVATE_ISOLATED }));
    const vpc = new Vpc(stack, 'Vpc', { subnetConfiguration });
    const securityGroups = [new SecurityGroup(stack, 'MyGroup', { vpc })];
    return { functionOverrides: { vpc, vpcSubnets: { subnetGroupName: 'Mine' }, securityGroups } };
  });
  // The VPC brings a function of its own, which closes its default security group.
  const solver = { Properties: { Description: 'Solves the Erehwon toll puzzle' } };
  const [{ Properties, DependsOn }] = Object.values(template.findResources('AWS::Lambda::Function', solver));
  expect(Properties.VpcConfig).toEqual({
    SubnetIds: Array(2).fill({ Ref: expect.stringMatching(/^VpcMine/) }),
    SecurityGroupIds: [{ 'Fn::GetAtt': [expect.stringMatching(/^MyGroup/), 'GroupId'] }],
  });
  const [grant] = Object.entries(template.findResources('AWS::IAM::Policy')).find(([, policy]) =>
    JSON.stringify(policy).includes('ec2:CreateNetworkInterface'),
  );
  expect(DependsOn).toContain(grant);
  expect(JSON.stringify(templateWith({}).toJSON())).not.toContain('ec2:');
});

test('only the solve rule moves to another bus', () => {
  const template = templateWith((stack) => ({ eventBus: EventBus.fromEventBusName(stack, 'Bus', 'mine') }));
  expect(propertiesOf(template, 'AWS::Events::Rule').map((rule) => rule.EventBusName)).toEqual(['mine', undefined]);
});

test("a user's encrypted topic and bucket get the key permissions that they need", () => {
  const template = templateWith((stack) => ({
    alarmTopic: new Topic(stack, 'Topic', { masterKey: new Key(stack, 'TopicKey') }),
    bucket: new Bucket(stack, 'Bucket', { encryptionKey: new Key(stack, 'BucketKey') }),
  }));
  const cloudwatch = expect.objectContaining({ Principal: { Service: 'cloudwatch.amazonaws.com' } });
  template.resourceCountIs('AWS::SNS::Topic', 1);
  expect(statementsIn(template, 'AWS::SNS::TopicPolicy')).toContainEqual(cloudwatch);
  expect(propertiesOf(template, 'AWS::KMS::Key')[0].KeyPolicy.Statement).toContainEqual(cloudwatch);
  expect(statementsIn(template, 'AWS::IAM::Policy').map(({ Action }) => Action)).toContainEqual([
    'kms:Decrypt',
    'kms:GenerateDataKey',
  ]);
});

test('monitoring: false leaves only the logs', () => {
  const template = templateWith({ monitoring: false });
  expect(JSON.stringify(template.toJSON())).not.toMatch(/AWS::CloudWatch|AWS::SNS/);
  template.resourceCountIs('AWS::Logs::LogGroup', 2);
});

test.each([
  [{ publicAccess: true, authorizer: jwt() }, 'publicAccess: true conflicts with authorizer'],
  [{ authorizer: new HttpNoneAuthorizer() }, 'lets anyone in; use publicAccess: true'],
  [{ publicAccess: 'false' }, 'publicAccess is "false"; it must be a boolean'],
  [{ storage: false, expireRunsAfter: Duration.days(1) }, 'storage: false conflicts with expireRunsAfter'],
  [{ publicAccess: true, publicStorage: 'false' }, 'publicStorage is "false"; it must be a boolean'],
  [
    (stack) => ({ monitoring: false, alarmTopic: new Topic(stack, 'T') }),
    'monitoring: false conflicts with alarmTopic',
  ],
  [
    (stack) => ({ alarmTopic: new Topic(stack, 'T', { masterKey: Alias.fromAliasName(stack, 'K', 'alias/aws/sns') }) }),
    'CloudWatch cannot use',
  ],
  [{ corsOrigins: 'https://example.com' }, 'corsOrigins must be a list'],
  [{ functionOverrides: { securityGroups: 'sg-1' } }, 'securityGroups must be a list'],
  [{ eventBatchSize: 0 }, 'eventBatchSize is 0; it must be a whole number from 1 to 10'],
  [{ deadLetterRefusals: 'false' }, 'deadLetterRefusals is "false"; it must be a boolean'],
  [{ corsHeaders: ['x-api-key'] }, 'corsHeaders needs corsOrigins'],
  [{ corsOrigins: ['*'], corsHeaders: 'x-api-key' }, 'corsHeaders must be a list'],
  [
    (stack) => ({ storage: new CfnParameter(stack, 'On').valueAsString }),
    /storage is known only when .* give a boolean/,
  ],
  [(stack) => ({ expireRunsAfter: Duration.hours(number(stack)) }), "must be specified as 'Duration.days()'"],
  [
    (stack) => ({ functionOverrides: { timeout: Duration.seconds(number(stack)) } }),
    /timeout is known only when .* fixed/,
  ],
  [{ expireUploadsAfter: Duration.hours(36) }, 'expireUploadsAfter, in days, is 1.5'],
  [{ storage: false, expireUploadsAfter: Duration.days(1) }, 'storage: false conflicts with expireUploadsAfter'],
  [{ logRetention: 100 }, 'logRetention is 100; it must be one of 1, 3, 5,'],
  [{ expireRunsAfter: Duration.hours(36) }, 'expireRunsAfter, in days, is 1.5'],
  [{ functionOverrides: { timeout: Duration.seconds(1) } }, 'it must be a whole number from 3 to 900'],
  [{ functionOverrides: { vpcSubnets: {} } }, "'vpcSubnets' without configuring a VPC"],
  [
    (stack) => ({ functionOverrides: { securityGroups: [SecurityGroup.fromSecurityGroupId(stack, 'G', 'sg-1')] } }),
    "'securityGroups' without configuring a VPC",
  ],
  [{ functionOverrides: { securityGroups: [] } }, 'securityGroups is empty'],
  [{ functionOverrides: { memorySize: 64 } }, 'memorySize is 64'],
])('bad props fail at once (%#)', (props, message) => expect(() => templateWith(props)).toThrow(message));
