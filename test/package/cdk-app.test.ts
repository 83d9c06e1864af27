import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../support/folders.ts';
import { startNewUser } from '../support/new-user.ts';

// The construct and the library in other people's apps.

const { work, shell, project } = await startNewUser();
const tool = (name) => `'${join(ROOT, 'node_modules/.bin', name)}'`;
const { peerDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const TARBALL = '../erehwon-tolls-*.tgz';

beforeAll(() => shell(ROOT, `npm pack --ignore-scripts --pack-destination '${work}'`, 24));

describe('in the app that cdk init writes', () => {
  const app = project('mine');
  beforeAll(async () => {
    await shell(app, `${tool('cdk')} init app --language typescript --generate-only --no-notices`, 24);
    await shell(app, `npm install ${TARBALL} cdk-nag@3`, 24);
    project('mine', {
      'lib/mine-stack.ts': `import { Stack, type StackProps, Validations } from 'aws-cdk-lib';
        import { AwsSolutionsChecks } from 'cdk-nag';
        import type { Construct } from 'constructs';
        import { TollSolver } from 'erehwon-tolls';
        export class MineStack extends Stack {
          constructor(scope: Construct, id: string, props?: StackProps) {
            super(scope, id, props);
            Validations.of(scope).addPlugins(new AwsSolutionsChecks(scope));
            new TollSolver(this, 'Solver', { publicAccess: this.node.tryGetContext('open') === 'yes' });
          }
        }`,
      'test/mine.test.ts': `import { App } from 'aws-cdk-lib';
        import { Template } from 'aws-cdk-lib/assertions';
        import { solve } from 'erehwon-tolls/solver';
        import { MineStack } from '../lib/mine-stack';
        test('both entry points', () => {
          Template.fromStack(new MineStack(new App(), 'Mine')).resourceCountIs('AWS::Lambda::Function', 1);
          expect(solve({ W: 900, H: 900, seed: 86 }).route[0]).toEqual([0, 0]);
        });`,
    });
  });

  test.each([20, 24])('npm test passes on Node %i', async (node) => {
    expect(await shell(app, 'npm test 2>&1', node)).toMatch(/Tests: +1 passed/);
  });

  test("it builds, and synthesizes under cdk-nag, where only a public API is the user's to acknowledge", async () => {
    expect(await shell(app, 'npm run build && npx cdk synth --no-notices')).toContain('AWS::Lambda::Function');
    await expect(shell(app, 'npx cdk synth --no-notices -c open=yes')).rejects.toThrow('AwsSolutions-APIG4');
  });
});

describe('beside the oldest CDK that it allows', () => {
  const floors = Object.entries(peerDependencies).map(([name, range]) => `${name}@${range.slice(1)}`);
  const uses = `import { App, Stack } from 'aws-cdk-lib';
    import { ApiMapping, DomainName } from 'aws-cdk-lib/aws-apigatewayv2';
    import { TollSolver, type TollSolverProps } from 'erehwon-tolls';
    import { InvalidRequest, solve } from 'erehwon-tolls/solver';
    export function synth(props: TollSolverProps, outdir: string): string {
      const app = new App({ outdir });
      const stack = new Stack(app, 'Mine');
      const { api, stage } = new TollSolver(stack, 'Solver', props);
      const attributes = { name: 'example.com', regionalDomainName: 'a', regionalHostedZoneId: 'b' };
      const domainName = DomainName.fromDomainNameAttributes(stack, 'Domain', attributes);
      new ApiMapping(stack, 'Mapping', { api, stage, domainName });
      return JSON.stringify(app.synth().stacks[0].template);
    }
    // @ts-expect-error: this line compiles only if the types are lost
    export const badProps: TollSolverProps = { storage: 'no' };
    // @ts-expect-error: and so does this one
    export const refuse = () => solve({ W: 9 });
    export const isRefusal = (error: unknown): boolean => error instanceof InvalidRequest;`;
  const app = project('oldest', {
    'package.json': '{}',
    'required.cts': uses,
    'imported.mts': uses,
    'main.mjs': `import * as imported from './imported.mjs';
      import * as required from './required.cjs';
      const errorOf = (refuse) => { try { refuse(); } catch (error) { return error; } };
      console.log(JSON.stringify({
        matches: [imported.isRefusal(errorOf(required.refuse)), required.isRefusal(errorOf(imported.refuse))],
        templates: [imported.synth({}, 'first'), required.synth({}, 'second')],
      }));`,
    'nag.cjs': `const { App, Aspects, Stack } = require('aws-cdk-lib');
      const app = new App({ outdir: 'nag' });
      new (require('erehwon-tolls').TollSolver)(new Stack(app, 'Mine'), 'Solver', { publicAccess: true });
      Aspects.of(app).add(new (require('cdk-nag').AwsSolutionsChecks)());
      console.log(...new Set(app.synth().stacks[0].messages.map(({ entry }) => entry.data.split(':')[0])));`,
  });
  beforeAll(() => shell(app, `npm install --save-exact ${floors.join(' ')} ${TARBALL}`));

  test.each([
    ['node16', 20],
    ['nodenext', 24],
  ])(
    'CommonJS and ES modules compile under %s, synthesize on Node %i, and share their errors',
    async (module, node) => {
      await shell(app, `${tool('tsc')} --strict --module ${module} required.cts imported.mts`, 24);
      const { matches, templates } = JSON.parse(await shell(app, 'node main.mjs', node));
      expect(matches).toEqual([true, true]);
      expect(templates[0]).toMatch(/"SolverBucket0724433F".*"nodejs24\.x".*vendedlogs.*ApiMapping/);
      expect(templates[1]).toBe(templates[0]);
    },
  );

  test('cdk-nag 2 finds only the public API', async () => {
    await shell(app, 'npm install --legacy-peer-deps cdk-nag@2');
    expect(await shell(app, 'node nag.cjs')).toBe('AwsSolutions-APIG4\n');
  });
});

describe.each([
  ['oldest', `aws-cdk-lib@${peerDependencies['aws-cdk-lib'].slice(1)}`],
  ['newest', 'aws-cdk-lib'],
])('in an app on the %s CDK', (name, cdk) => {
  const program = (body) => `import * as cdk from 'aws-cdk-lib';
    import { TollSolver } from 'erehwon-tolls';
    const app = new cdk.App({ outdir: 'assembly' });
    const stack = new cdk.Stack(app, 'Mine');
    const parameter = (id, type = 'Number') => new cdk.CfnParameter(stack, id, { type });
    ${body}
    console.log(JSON.stringify(Object.values(app.synth().stacks[0].template.Resources)));`;
  const app = project(`uses-${name}`, { 'package.json': '{}' });
  beforeAll(() => shell(app, `npm install ${cdk} constructs ${TARBALL}`));

  async function synthesize(body, command = 'node app.mjs') {
    project(`uses-${name}`, { 'app.mjs': program(body) });
    const resources = JSON.parse(await shell(app, command));
    return (type) => resources.find(({ Type }) => Type.endsWith(type))?.Properties;
  }

  test.each([
    'solver.bucket.addEventNotification(cdk.aws_s3.EventType.OBJECT_CREATED, destination)',
    'solver.bucket.addObjectCreatedNotification(destination)',
    'solver.bucket.addObjectRemovedNotification(destination)',
    "solver.function.addEventSource(new cdk.aws_lambda_event_sources.S3EventSource(solver.bucket, { events: ['s3:ObjectTagging:*'] }))",
  ])('uploads survive %s, and its later removal', async (call) => {
    const one = await synthesize(`const solver = new TollSolver(stack, 'Solver');
      const destination = new cdk.aws_s3_notifications.SqsDestination(new cdk.aws_sqs.Queue(stack, 'Mine'));
      ${call};`);
    const { NotificationConfiguration, Managed } = one('S3BucketNotifications');
    expect(Object.keys(NotificationConfiguration)).toHaveLength(2);
    // A resource that manages the bucket clears all its settings when it is deleted.
    expect([NotificationConfiguration.EventBridgeConfiguration, Managed]).toEqual([{}, false]);
  });

  test('props may come from parameters', async () => {
    const one = await synthesize(`new TollSolver(stack, 'Solver', {
      expireRunsAfter: cdk.Duration.days(parameter('Days').valueAsNumber),
      logRetention: parameter('LogDays').valueAsNumber,
      eventConcurrency: parameter('Concurrency').valueAsNumber,
      eventBatchSize: parameter('Batch').valueAsNumber,
      throttle: { rateLimit: parameter('Rate').valueAsNumber },
      corsOrigins: parameter('Origins', 'CommaDelimitedList').valueAsList,
      corsHeaders: parameter('Headers', 'CommaDelimitedList').valueAsList,
      functionOverrides: { memorySize: parameter('Memory').valueAsNumber },
    });`);
    expect(one('S3::Bucket').LifecycleConfiguration.Rules[0].ExpirationInDays).toEqual({ Ref: 'Days' });
    expect(one('EventSourceMapping').ScalingConfig.MaximumConcurrency).toEqual({ Ref: 'Concurrency' });
    expect(one('LogGroup').RetentionInDays).toEqual({ Ref: 'LogDays' });
    expect(one('EventSourceMapping').BatchSize).toEqual({ Ref: 'Batch' });
    expect(one('Stage').DefaultRouteSettings.ThrottlingRateLimit).toEqual({ Ref: 'Rate' });
    expect(one('Lambda::Function').MemorySize).toEqual({ Ref: 'Memory' });
    const { AllowOrigins, AllowHeaders } = one('::Api').CorsConfiguration;
    expect(AllowOrigins).toEqual({ Ref: 'Origins' });
    expect(JSON.stringify(AllowHeaders)).toMatch(/Fn::Split.*authorization.*"Ref":"Headers"/);
  });

  test("a team's key, grants and rule work, and open nothing more to another account", async () => {
    const one =
      await synthesize(`const solver = new TollSolver(stack, 'Solver', { encryptionKey: new cdk.aws_kms.Key(stack, 'Key') });
      const partner = new cdk.aws_iam.AccountPrincipal('999999999999');
      solver.grantUpload(partner);
      solver.grantReadResults(partner);
      solver.grantReadResults(new cdk.aws_iam.ManagedPolicy(stack, 'Policy'), 'acme/');
      solver.onRunFinished('Finished');`);
    const allowed = ({ Statement }) => Statement.filter(({ Effect }) => Effect === 'Allow');
    const forServices = allowed(one('KMS::Key').KeyPolicy).filter(({ Principal }) => Principal.Service);
    expect(JSON.stringify(forServices.map(({ Principal }) => Principal.Service))).toMatch(
      /events.*cloudwatch.*logs.*delivery/,
    );
    expect(forServices.filter(({ Condition }) => !Condition)).toEqual([]);
    const listing = allowed(one('BucketPolicy').PolicyDocument).find(({ Action }) => Action === 's3:ListBucket');
    expect(listing.Condition).toEqual({ StringLike: { 's3:prefix': 'runs/*' } });
    expect(one('ManagedPolicy').PolicyDocument.Statement).toContainEqual(
      expect.objectContaining({ Condition: { StringLike: { 's3:prefix': 'runs/acme/*' } } }),
    );
    for (const type of ['SQS::Queue', 'SNS::Topic']) expect(one(type).KmsMasterKeyId).toBeDefined();
    expect(one('LogGroup').KmsKeyId).toBeDefined();
  });

  test('that is itself bundled, the code is found, or the error says what to do', async () => {
    const body = "new TollSolver(stack, 'Solver');";
    const bundle = (file, flags = '') =>
      `${tool('esbuild')} app.mjs --bundle --platform=node --external:aws-cdk-lib --external:constructs --outfile=${file} ${flags}`;
    const asModule = `--format=esm --banner:js="const require = process.getBuiltinModule('module').createRequire(import.meta.url);"`;
    const { Code } = (await synthesize(body))('Lambda::Function');
    for (const [file, flags] of [['out/app.cjs'], ['out/app.mjs', asModule]]) {
      expect((await synthesize(body, `${bundle(file, flags)} && node ${file}`))('Lambda::Function').Code).toEqual(Code);
    }
    const withoutPackage =
      'mv node_modules/erehwon-tolls away; node out/app.cjs 2>&1; mv away node_modules/erehwon-tolls';
    expect(await shell(app, withoutPackage)).toContain('--external:erehwon-tolls');
  });
});
