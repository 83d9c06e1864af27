import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Duration, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { HttpJwtAuthorizer } from 'aws-cdk-lib/aws-apigatewayv2-authorizers';
import { Vpc } from 'aws-cdk-lib/aws-ec2';
import { EventBus } from 'aws-cdk-lib/aws-events';
import { SqsQueue } from 'aws-cdk-lib/aws-events-targets';
import { AccountRootPrincipal, Role } from 'aws-cdk-lib/aws-iam';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Tracing } from 'aws-cdk-lib/aws-lambda';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { expect, test } from 'vitest';
import { TollSolver } from '../../lib/toll-solver.ts';
import { temporaryFolder } from '../support/folders.ts';
import { pythonTool } from '../support/python.ts';
import { newApp, templateFor } from '../support/synth.ts';

const file = join(temporaryFolder(), 'template.json');

function findingsIn(template) {
  writeFileSync(file, JSON.stringify(template, null, 1));
  const { stdout } = spawnSync(pythonTool('cfn-lint'), ['--format', 'json', '--template', file], { encoding: 'utf8' });
  return JSON.parse(stdout).map(({ Rule, Message, Location }) => `${Rule.Id} ${Location.Path.join('.')}: ${Message}`);
}

test.each([{}, { public: 'true' }, { storage: 'false' }, { bucket: 'my-bucket' }, { alarmEmail: 'ops@example.com' }])(
  'the stack with %j',
  (context) => expect(findingsIn(templateFor(context).toJSON())).toEqual([]),
);

test('the construct with the props that the stack does not set', () => {
  const stack = new Stack(newApp(), 'Test');
  const vpc = Vpc.fromVpcAttributes(stack, 'Vpc', {
    vpcId: 'vpc-0123abcd',
    availabilityZones: ['a'],
    privateSubnetIds: ['subnet-0123abcd'],
    privateSubnetRouteTableIds: ['rtb-0123abcd'],
  });
  new TollSolver(stack, 'Solver', {
    authorizer: new HttpJwtAuthorizer('Jwt', 'https://issuer.example.com', { jwtAudience: ['tolls'] }),
    corsOrigins: ['https://example.com'],
    corsHeaders: ['x-api-key'],
    eventConcurrency: 1000,
    expireRunsAfter: Duration.days(30),
    eventBus: new EventBus(stack, 'Bus'),
    monitoring: false,
    functionOverrides: { timeout: Duration.minutes(15), tracing: Tracing.ACTIVE, vpc },
  });
  expect(findingsIn(Template.fromStack(stack).toJSON())).toEqual([]);
});

test("the construct with a team's key, retention, grants and rule", () => {
  const stack = new Stack(newApp(), 'Test');
  const solver = new TollSolver(stack, 'Solver', {
    encryptionKey: new Key(stack, 'Key'),
    logRetention: RetentionDays.ONE_YEAR,
    expireUploadsAfter: Duration.days(30),
  });
  const role = new Role(stack, 'Team', { assumedBy: new AccountRootPrincipal() });
  solver.grantUpload(role);
  solver.grantReadResults(role);
  solver.onRunFinished('Finished', { target: new SqsQueue(new Queue(stack, 'Results')) });
  expect(findingsIn(Template.fromStack(stack).toJSON())).toEqual([]);
});

test('a fault is found', () => {
  const Resources = { Queue: { Type: 'AWS::SQS::Queue', Properties: { VisibilityTimeout: -1 } } };
  expect(findingsIn({ Resources })).toContainEqual(expect.stringContaining('VisibilityTimeout'));
});
