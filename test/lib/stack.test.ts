import { Annotations, Match, Template } from 'aws-cdk-lib/assertions';
import { describe, expect, test } from 'vitest';
import { ErehwonStack } from '../../lib/stack.ts';
import { asDeployed } from '../support/iam.ts';
import { newApp, propertiesOf, statementsIn, templateFor } from '../support/synth.ts';

const BUCKET = 'SolverBucket0724433F';
const QUEUE = 'SolverEventsQueue6B99CAE8';
const DEAD_LETTER_QUEUE = 'SolverEventsDeadLetterQueue94EB01C5';
const arnOf = (id) => ({ 'Fn::GetAtt': [id, 'Arn'] });
const authorizations = (template) => propertiesOf(template, 'AWS::ApiGatewayV2::Route').map((r) => r.AuthorizationType);
const s3Statements = (template) =>
  statementsIn(template, 'AWS::IAM::Policy').filter(({ Action }) => String(Action).includes('s3:'));

describe('the default stack', () => {
  const template = templateFor();
  const { Resources, Outputs } = template.toJSON();

  test('keeps the logical ids that hold data: a new id would replace the resource', () => {
    expect(Object.keys(template.findResources('AWS::S3::Bucket'))).toEqual([BUCKET]);
    expect(Object.keys(template.findResources('AWS::SQS::Queue'))).toEqual([DEAD_LETTER_QUEUE, QUEUE]);
  });

  test('has one function, and so no custom resource', () => {
    expect(propertiesOf(template, 'AWS::Lambda::Function')).toMatchObject([
      {
        Runtime: 'nodejs24.x',
        Architectures: ['arm64'],
        MemorySize: 512,
        Timeout: 75,
        LoggingConfig: { LogFormat: 'JSON' },
        DeadLetterConfig: { TargetArn: arnOf(DEAD_LETTER_QUEUE) },
      },
    ]);
  });

  test('fixes no name and reserves nothing, so an account can hold several', () => {
    const fixed = /^(?:Function|Bucket|Queue|Topic|Role|LogGroup|Alarm|Dashboard)Name$|^ReservedConcurrent/;
    const named = Object.values(Resources).filter(({ Properties = {} }) =>
      Object.entries(Properties).some(([key, value]) => fixed.test(key) && typeof value !== 'object'),
    );
    expect(named).toEqual([]);
    expect(Object.keys(Outputs)).toEqual([
      'ApiUrl',
      'FunctionName',
      'QueueUrl',
      'DeadLetterQueueUrl',
      'BucketName',
      'DashboardUrl',
      'LogGroupName',
    ]);
    expect(Object.values(Outputs).filter((output) => output.Export)).toEqual([]);
  });

  // After an intended change, update it with `npm test -- --update`.
  test('matches its snapshot', () => {
    const masked = JSON.stringify(template.toJSON(), null, 2).replace(/[\da-f]{64}/g, 'ASSET-HASH');
    return expect(`${masked}\n`).toMatchFileSnapshot('default-template.snap');
  });

  test('deploys its stage automatically, or the API would serve nothing', () => {
    expect(propertiesOf(template, 'AWS::ApiGatewayV2::Stage')).toMatchObject([
      { StageName: '$default', AutoDeploy: true },
    ]);
  });

  test('sets off an alarm at the first error, or when a message has had all its tries', () => {
    const alarms = propertiesOf(template, 'AWS::CloudWatch::Alarm');
    expect(Object.fromEntries(alarms.map(({ MetricName, Threshold }) => [MetricName, Threshold]))).toEqual({
      '5xx': 1,
      Errors: 1,
      Throttles: 1,
      ApproximateAgeOfOldestMessage: 2700,
      ApproximateNumberOfMessagesVisible: 1,
    });
    const firing = { ComparisonOperator: 'GreaterThanOrEqualToThreshold', EvaluationPeriods: 1, Period: 300 };
    expect(alarms).toMatchObject(Array(5).fill(firing));
  });

  test("lists the latest refused and failed runs from the function's log, with no custom metric", () => {
    const resources = asDeployed(template.toJSON());
    const one = (type) => resources.find(({ Type }) => Type === `AWS::${type}`);
    const { query } = JSON.parse(one('CloudWatch::Dashboard').DashboardBody).widgets.find(
      ({ type }) => type === 'log',
    ).properties;
    expect(query).toContain(`SOURCE '${one('Lambda::Function').LoggingConfig.LogGroup}'`);
    expect(query).toMatch(/message\.status in \["refused", "failed"\].*message\.runId.*message\.error/s);
    expect(query).toMatch(
      / or \(type = "platform.report" and record.status in \["timeout", "error".*record.errorType/s,
    );
    expect(one('Logs::MetricFilter')).toBeUndefined();
  });

  test("gives the dashboard's address and the function's log group", () => {
    const [dashboard] = Object.keys(template.findResources('AWS::CloudWatch::Dashboard'));
    expect(Outputs.DashboardUrl.Value['Fn::Join'][1].slice(-2)).toEqual(['#dashboards/dashboard/', { Ref: dashboard }]);
    expect(Outputs.LogGroupName.Value).toEqual(
      propertiesOf(template, 'AWS::Lambda::Function')[0].LoggingConfig.LogGroup,
    );
  });

  test('guards every route with IAM', () => expect(authorizations(template)).toEqual(Array(6).fill('AWS_IAM')));

  test('has a private, encrypted, versioned bucket that outlives it and expires nothing', () => {
    const { DeletionPolicy, UpdateReplacePolicy, Properties } = Resources[BUCKET];
    expect([DeletionPolicy, UpdateReplacePolicy]).toEqual(['RetainExceptOnCreate', 'Retain']);
    expect(Object.values(Properties.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(Properties).toEqual({
      BucketEncryption: expect.anything(),
      LifecycleConfiguration: {
        Rules: [{ AbortIncompleteMultipartUpload: { DaysAfterInitiation: 7 }, Status: 'Enabled' }],
      },
      PublicAccessBlockConfiguration: expect.anything(),
      VersioningConfiguration: { Status: 'Enabled' },
      NotificationConfiguration: { EventBridgeConfiguration: { EventBridgeEnabled: true } },
    });
    template.hasResource('AWS::S3::BucketPolicy', { DeletionPolicy });
    expect(statementsIn(template, 'AWS::S3::BucketPolicy')).toMatchObject([
      { Effect: 'Deny', Condition: { Bool: { 'aws:SecureTransport': 'false' } } },
    ]);
  });

  test('lets the function read only inputs/ and runs/, and write only runs/', () => {
    const objects = (pattern) => ({ 'Fn::Join': ['', [arnOf(BUCKET), pattern]] });
    expect(s3Statements(template)).toEqual([
      { Effect: 'Allow', Action: 's3:GetObject', Resource: objects('/inputs/*') },
      { Effect: 'Allow', Action: ['s3:GetObject', 's3:PutObject'], Resource: objects('/runs/*') },
    ]);
    expect(propertiesOf(template, 'AWS::IAM::Role')[0]).not.toHaveProperty('ManagedPolicyArns');
  });

  test('ends every failure in the dead-letter queue', () => {
    expect(Resources[QUEUE].Properties).toEqual({
      SqsManagedSseEnabled: true,
      VisibilityTimeout: 6 * 75,
      MessageRetentionPeriod: 7 * 86_400,
      RedrivePolicy: { deadLetterTargetArn: arnOf(DEAD_LETTER_QUEUE), maxReceiveCount: 5 },
    });
    expect(Resources[DEAD_LETTER_QUEUE].Properties).toEqual({
      SqsManagedSseEnabled: true,
      MessageRetentionPeriod: 14 * 86_400,
    });
    expect(propertiesOf(template, 'AWS::Lambda::EventSourceMapping')).toEqual([
      {
        EventSourceArn: arnOf(QUEUE),
        FunctionName: { Ref: expect.stringMatching(/^SolverFunction/) },
        BatchSize: 4,
        FunctionResponseTypes: ['ReportBatchItemFailures'],
        ScalingConfig: { MaximumConcurrency: 5 },
      },
    ]);
    const Targets = [{ Arn: arnOf(QUEUE), DeadLetterConfig: { Arn: arnOf(DEAD_LETTER_QUEUE) } }];
    const uploads = { bucket: { name: [{ Ref: BUCKET }] }, object: { key: [{ prefix: 'inputs/' }] } };
    expect(propertiesOf(template, 'AWS::Events::Rule')).toMatchObject([
      { Targets, EventPattern: { 'detail-type': ['Solve Requested'] } },
      { Targets, EventPattern: { source: ['aws.s3'], 'detail-type': ['Object Created'], detail: uploads } },
    ]);
    const deliveries = statementsIn(template, 'AWS::SQS::QueuePolicy').filter(({ Effect }) => Effect === 'Allow');
    expect(deliveries.map(({ Principal }) => Principal.Service)).toEqual(Array(4).fill('events.amazonaws.com'));
  });

  test('leaves only the bucket and its policy behind', () => {
    const kept = Object.values(Resources).filter(({ DeletionPolicy = 'Delete' }) => DeletionPolicy !== 'Delete');
    expect(kept.map(({ Type }) => Type)).toEqual(['AWS::S3::Bucket', 'AWS::S3::BucketPolicy']);
  });

  test('keeps JSON logs for a month, and removes them with itself', () => {
    expect(Object.values(template.findResources('AWS::Logs::LogGroup'))).toMatchObject(
      Array(2).fill({ DeletionPolicy: 'Delete', Properties: { RetentionInDays: 30 } }),
    );
    const [stage] = propertiesOf(template, 'AWS::ApiGatewayV2::Stage');
    expect(JSON.parse(stage.AccessLogSettings.Format)).toMatchObject({
      requestId: '$context.requestId',
      integrationError: '$context.integrationErrorMessage',
    });
  });

  test('names the access log after the stack and itself, and keeps the group that this replaces', () => {
    const id = 'SolverApiLogs133C33A2';
    const LogGroupName = { 'Fn::Join': ['', ['/aws/vendedlogs/', { Ref: 'AWS::StackName' }, `/${id}`]] };
    expect(Resources[id]).toMatchObject({ UpdateReplacePolicy: 'Retain', Properties: { LogGroupName } });
  });

  test('has five alarms that may publish to their topic, and a dashboard', () => {
    const topic = { Ref: Object.keys(template.findResources('AWS::SNS::Topic'))[0] };
    const metrics = [
      '5xx',
      'Errors',
      'Throttles',
      'ApproximateAgeOfOldestMessage',
      'ApproximateNumberOfMessagesVisible',
    ];
    expect(propertiesOf(template, 'AWS::CloudWatch::Alarm')).toMatchObject(
      metrics.map((MetricName) => ({ MetricName, AlarmActions: [topic] })),
    );
    expect(statementsIn(template, 'AWS::SNS::TopicPolicy')).toMatchObject([
      { Effect: 'Deny' },
      { Effect: 'Allow', Action: 'sns:Publish', Principal: { Service: 'cloudwatch.amazonaws.com' }, Resource: topic },
    ]);
    template.resourceCountIs('AWS::CloudWatch::Dashboard', 1);
  });
});

test('public=true opens every route, still throttled; public=false does not', () => {
  const open = templateFor({ public: 'true' });
  expect(authorizations(open)).toEqual(Array(6).fill('NONE'));
  expect(propertiesOf(open, 'AWS::ApiGatewayV2::Stage')[0].DefaultRouteSettings).toEqual({
    ThrottlingRateLimit: 100,
    ThrottlingBurstLimit: 200,
  });
  expect(authorizations(templateFor({ public: 'false' }))).toEqual(Array(6).fill('AWS_IAM'));
});

test.each([
  [{ public: 'true' }, 'false'],
  [{ public: 'true', publicStorage: 'false' }, 'false'],
  [{ public: 'true', publicStorage: 'true' }, undefined],
])("with %j, the function's HTTP_STORAGE is %s", (context, value) => {
  const [{ Environment }] = propertiesOf(templateFor(context), 'AWS::Lambda::Function');
  expect(Environment.Variables.HTTP_STORAGE).toBe(value);
});

test('storage=false leaves no trace of S3', () => {
  const template = templateFor({ storage: 'false' });
  expect(JSON.stringify(template.toJSON())).not.toMatch(/AWS::S3|s3:|aws\.s3|BUCKET_NAME|BucketName/);
});

test('bucket names an existing bucket, which stays untouched', () => {
  const template = templateFor({ bucket: 'my-bucket' });
  expect(JSON.stringify(template.toJSON())).not.toContain('AWS::S3');
  expect(JSON.stringify(s3Statements(template))).toMatch(/my-bucket\/inputs\/\*.*my-bucket\/runs\/\*/);
  template.hasOutput('BucketName', { Value: 'my-bucket' });
});

test('the keys that people tune reach the template', () => {
  const template = templateFor({
    eventConcurrency: '1000',
    eventBatchSize: '10',
    deadLetterRefusals: 'false',
    expireRunsAfter: '30',
    expireUploadsAfter: '20',
    logRetention: '365',
    monitoring: 'false',
  });
  const mapping = { BatchSize: 10, ScalingConfig: { MaximumConcurrency: 1000 } };
  template.hasResourceProperties('AWS::Lambda::EventSourceMapping', mapping);
  template.hasResourceProperties('AWS::Lambda::Function', {
    Environment: { Variables: { DEAD_LETTER_REFUSALS: 'false' } },
  });
  expect(propertiesOf(template, 'AWS::S3::Bucket')[0].LifecycleConfiguration.Rules.slice(0, 2)).toMatchObject([
    { Prefix: 'runs/', ExpirationInDays: 30 },
    { Prefix: 'inputs/', ExpirationInDays: 20 },
  ]);
  expect(propertiesOf(template, 'AWS::Logs::LogGroup').map((group) => group.RetentionInDays)).toEqual([365, 365]);
  expect(JSON.stringify(template.toJSON())).not.toMatch(/AWS::CloudWatch|AWS::SNS|DashboardUrl/);
});

test.each([
  [128, 1, true],
  [383, 3, true],
  [384, 3, false],
  [1024, 8, false],
  [1769, 10, false],
  [10_240, 10, false],
])('memorySize=%i gives batches of %i; a warning: %s', (MemorySize, BatchSize, warns) => {
  const stack = new ErehwonStack(newApp({ memorySize: String(MemorySize) }));
  const template = Template.fromStack(stack);
  template.hasResourceProperties('AWS::Lambda::Function', { MemorySize, Timeout: 75 });
  template.hasResourceProperties('AWS::Lambda::EventSourceMapping', { BatchSize });
  const warnings = Annotations.fromStack(stack).findWarning('*', Match.anyValue());
  expect(warnings.map(({ entry }) => entry.data)).toEqual(warns ? [expect.stringContaining('about 384 MB')] : []);
});

test.each([
  ['stakName', 'stackName'],
  ['stack-name', 'stackName'],
  ['stack', 'stackName'],
  ['memory', 'memorySize'],
  ['memorysize', 'memorySize'],
  ['alarmEmial', 'alarmEmail'],
  ['storge', 'storage'],
  ['pubilc', 'public'],
  ['public-storage', 'publicStorage'],
  ['eventConcurency', 'eventConcurrency'],
  ['eventBatchsize', 'eventBatchSize'],
  ['expireUploadAfter', 'expireUploadsAfter'],
  ['log_retention', 'logRetention'],
])('the key %s stops the synth, since it is close to %s', (given, meant) => {
  expect(() => templateFor({ [given]: '1' })).toThrow(`there is no context key "${given}". Did you mean ${meant}?`);
});

test("the user's own keys are left alone", () => {
  const own = { stage: 1, stageName: 1, budget: 1, env: 1, log: 1, adminEmail: 1, 'vpc-provider:account=1': 1 };
  expect(() => new ErehwonStack(newApp(own))).not.toThrow();
});

test('alarmEmail subscribes, and stackName names a second copy', () => {
  const template = templateFor({ alarmEmail: 'ops@example.com' });
  template.hasResourceProperties('AWS::SNS::Subscription', { Protocol: 'email', Endpoint: 'ops@example.com' });
  expect(new ErehwonStack(newApp()).stackName).toBe('ErehwonStack');
  expect(new ErehwonStack(newApp({ stackName: 'Second' })).stackName).toBe('Second');
});

test.each([
  [{ public: 'yes' }, 'the context key public is "yes"; it must be true or false'],
  [{ publicStorage: 'true' }, 'publicStorage needs a public API'],
  [{ public: 'true', publicStorage: 'true', storage: 'false' }, 'storage: false conflicts with publicStorage'],
  [{ storage: '' }, 'the context key storage is ""'],
  [{ storage: 'false', bucket: 'my-bucket' }, 'storage: false conflicts with bucket'],
  [{ bucket: 's3://my-bucket' }, "it must be a bucket's name"],
  [{ eventConcurrency: 'many' }, 'the context key eventConcurrency is "many"'],
  [{ eventConcurrency: '1' }, 'eventConcurrency is 1; it must be a whole number from 2 to 1000'],
  [{ eventConcurrency: 1001 }, 'eventConcurrency is 1001'],
  [{ memorySize: '1GB' }, 'the context key memorySize is "1GB"; it must be a whole number'],
  [{ memorySize: '0' }, 'memorySize is 0; it must be a whole number from 128 to 10240'],
  [{ memorySize: 10_241 }, 'memorySize is 10241'],
  [{ eventBatchSize: '11' }, 'eventBatchSize is 11; it must be a whole number from 1 to 10'],
  [{ deadLetterRefusals: 'no' }, 'the context key deadLetterRefusals is "no"'],
  [{ expireRunsAfter: '30d' }, 'the context key expireRunsAfter is "30d"'],
  [{ expireRunsAfter: '30', bucket: 'my-bucket' }, 'an existing bucket conflicts with expireRunsAfter'],
  [{ expireUploadsAfter: '0' }, 'expireUploadsAfter, in days, is 0'],
  [{ expireUploadsAfter: '30', bucket: 'my-bucket' }, 'an existing bucket conflicts with expireUploadsAfter'],
  [{ logRetention: '366' }, 'logRetention is 366; it must be one of 1, 3, 5, 7, 14, 30,'],
  [{ monitoring: 'false', alarmEmail: 'ops@example.com' }, 'monitoring: false conflicts with alarmEmail'],
  [{ alarmEmail: 'ops' }, 'it must be one email address'],
  [{ stackName: 'my stack' }, 'the context key stackName'],
])('%j stops the synth', (context, message) => expect(() => templateFor(context)).toThrow(message));
