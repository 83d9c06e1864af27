import { Stack, Validations } from 'aws-cdk-lib';
import { Vpc } from 'aws-cdk-lib/aws-ec2';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { Alias, Key } from 'aws-cdk-lib/aws-kms';
import { Code, Function as LambdaFunction, Runtime, Tracing } from 'aws-cdk-lib/aws-lambda';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { AwsSolutionsChecks } from 'cdk-nag';
import { expect, test } from 'vitest';
import { ErehwonStack } from '../../lib/stack.ts';
import { TollSolver } from '../../lib/toll-solver.ts';
import { newApp } from '../support/synth.ts';

// cdk-nag's AwsSolutions pack and CDK's own template validation, which cdk.json makes strict.

/** The ids of what the pack finds in an app that `build` fills. */
function findings(build, context) {
  const app = newApp(context);
  build(app);
  app.synth();
  return new AwsSolutionsChecks().validateScope(app).violations.map(({ ruleName }) => ruleName.slice(13));
}

test.each([{}, { storage: 'false' }, { bucket: 'my-bucket' }])('%j passes both', (context) => {
  const app = newApp(context);
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  new ErehwonStack(app);
  expect(() => app.synth()).not.toThrow();
});

test("a public API is the user's to acknowledge", () => {
  expect(findings((app) => new ErehwonStack(app), { public: 'true' })).toEqual(['APIG4']);
});

test("tracing and a key's alias pass, and a user's bucket in another stack keeps its own findings", () => {
  const found = findings((app) => {
    const stack = new Stack(app, 'Mine');
    const encryptionKey = Alias.fromAliasName(stack, 'Key', 'alias/mine');
    const bucket = Bucket.fromBucketAttributes(stack, 'Imported', { bucketName: 'mine', encryptionKey });
    new TollSolver(stack, 'First', { bucket, functionOverrides: { tracing: Tracing.ACTIVE } });
    new TollSolver(stack, 'Second', { bucket: new Bucket(new Stack(app, 'Data'), 'Bucket', { enforceSSL: true }) });
  });
  expect(found).toEqual(['S1']);
});

test("with the user's own key it passes", () => {
  const found = findings((app) => {
    const stack = new Stack(app, 'Mine');
    new TollSolver(stack, 'Solver', { encryptionKey: new Key(stack, 'Key', { enableKeyRotation: true }) });
  });
  expect(found).toEqual([]);
});

test("in a VPC it passes, and only the user's own VPC has a finding", () => {
  const found = findings((app) => {
    const stack = new Stack(app, 'Mine');
    new TollSolver(stack, 'Solver', { functionOverrides: { vpc: new Vpc(stack, 'Vpc') } });
  });
  expect(found).toEqual(['VPC7']);
});

test("nothing is hidden in what a user adds, even below the construct's own parts", () => {
  const found = findings((app) => {
    const solver = new TollSolver(new Stack(app, 'Mine'), 'Solver', { functionOverrides: { tracing: Tracing.ACTIVE } });
    const resources = ['*', solver.bucket.arnForObjects('runs/*')];
    solver.function.addToRolePolicy(new PolicyStatement({ actions: ['s3:DeleteObject'], resources }));
    new Bucket(solver.bucket, 'Beside', { enforceSSL: true });
    const props = {
      runtime: Runtime.NODEJS_22_X,
      handler: 'a.b',
      code: Code.fromInline('x'),
      role: solver.function.role,
    };
    new LambdaFunction(solver.function, 'Older', props);
  });
  expect(found.sort()).toEqual(['IAM5[Resource::*]', 'IAM5[Resource::<SolverBucket0724433F.Arn>/runs/*]', 'L1', 'S1']);
});

test('a property that CloudFormation would refuse stops the synth', () => {
  const app = newApp();
  new TollSolver(new Stack(app, 'Mine'), 'Solver').queue.node.defaultChild.addPropertyOverride('NoSuchProperty', 1);
  expect(() => app.synth()).toThrow('NoSuchProperty');
});
