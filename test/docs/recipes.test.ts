import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { copyOfBundle, ROOT, temporaryFolder } from '../support/folders.ts';
import { ACCOUNT, asDeployed, isAllowed } from '../support/iam.ts';
import { startRig } from '../support/rig.ts';

// The manual's own text, compiled and synthesized against the built package.

const manual = readFileSync(join(ROOT, 'docs/package.md'), 'utf8');
const bundle = copyOfBundle();
const project = temporaryFolder();
mkdirSync(join(project, 'node_modules'));
symlinkSync(ROOT, join(project, 'node_modules/erehwon-tolls'));
symlinkSync(join(ROOT, 'node_modules/aws-cdk-lib'), join(project, 'node_modules/aws-cdk-lib'));

const codeUnder = (heading) => /```ts\n(.*?)```/s.exec(manual.split(`# ${heading}\n`)[1])[1];

async function compileAndRun(code) {
  writeFileSync(join(project, 'app.mts'), code);
  const run = (command, args) =>
    promisify(execFile)(command, args, { cwd: project, env: { ...process.env, CDK_OUTDIR: 'out' } });
  await run(join(ROOT, 'node_modules/.bin/tsc'), ['--strict', '--skipLibCheck', '--module', 'nodenext', 'app.mts']);
  return run(process.execPath, ['app.mjs']);
}

async function synthesize(heading) {
  await compileAndRun(codeUnder('The construct') + codeUnder(heading));
  const resources = asDeployed(JSON.parse(readFileSync(join(project, 'out/Tolls.template.json'), 'utf8')));
  return { resources, one: (type) => resources.find(({ Type }) => Type === `AWS::${type}`) };
}

test("a custom domain is mapped to the API's stage", async () => {
  const { one } = await synthesize('A custom domain');
  const mapping = { ApiId: one('ApiGatewayV2::Api').id, Stage: '$default', ApiMappingKey: 'tolls' };
  expect(one('ApiGatewayV2::ApiMapping')).toMatchObject(mapping);
});

test('in a VPC, the function has a route to S3', async () => {
  const { resources, one } = await synthesize('A VPC');
  expect(one('EC2::VPCEndpoint').ServiceName).toMatch(/\.s3$/);
  const [subnet] = resources.find(({ VpcConfig }) => VpcConfig).VpcConfig.SubnetIds;
  const { RouteTableId } = resources.find(({ SubnetId, RouteTableId }) => SubnetId === subnet && RouteTableId);
  expect(one('EC2::VPCEndpoint').RouteTableIds).toContain(RouteTableId);
});

test('a topic may send to the queue', async () => {
  const { resources, one } = await synthesize('An SNS topic');
  const { Endpoint, TopicArn } = one('SNS::Subscription');
  expect(Endpoint).toBe(one('Lambda::EventSourceMapping').EventSourceArn);
  const from = { 'aws:SourceArn': TopicArn, 'aws:SourceAccount': ACCOUNT };
  expect(await isAllowed(resources, 'sns.amazonaws.com', 'sqs:SendMessage', Endpoint, from)).toBe(true);
});

test("the Distributed Map reads a CSV and writes to S3, and a batch of the longest results fits a task's", async () => {
  const { resources, one } = await synthesize('A large CSV file');
  const { DefinitionString, RoleArn } = one('StepFunctions::StateMachine');
  const { ItemReader, ItemBatcher, ItemProcessor, ResultWriter } = JSON.parse(DefinitionString).States.EachBatch;
  expect(ItemReader.ReaderConfig).toMatchObject({ InputType: 'CSV', CSVHeaderLocation: 'FIRST_ROW' });
  const bucket = `arn:aws:s3:::${one('S3::Bucket').id}`;
  for (const call of [
    ['s3:GetObject', `${bucket}/${ItemReader.Parameters.Key}`],
    ['s3:PutObject', `${bucket}/${ResultWriter.Parameters.Prefix}/manifest.json`],
    ['lambda:InvokeFunction', ItemProcessor.States.Solve.Resource],
  ]) {
    expect(await isAllowed(resources, RoleArn, ...call), call[0]).toBe(true);
  }

  const longest = { W: '1000000000', H: '1000000000', seed: '1216294' };
  const rig = await startRig(bundle);
  const reply = await rig.invoke({ Items: Array(ItemBatcher.MaxItemsPerBatch).fill(longest) });
  expect(JSON.stringify(reply.results.at(-1))).toHaveLength(890);
  expect(JSON.stringify(reply).length).toBeLessThan(256 * 1024);
});

test.each([
  ['functions/library.d.ts', '28207999\n'],
  ['lib/toll-solver.d.ts', ''],
])('the @example that an editor shows from %s compiles and runs', async (file, printed) => {
  const [, example] = /@example\n(.*?)\*\//s.exec(readFileSync(join(ROOT, 'dist/types', file), 'utf8'));
  expect((await compileAndRun(example.replace(/^ \*/gm, ''))).stdout).toBe(printed);
});
