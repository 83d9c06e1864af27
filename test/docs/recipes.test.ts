import { execFile } from 'node:child_process';
import { globSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { typeScriptUnder } from '../support/docs.ts';
import { copyOfBundle, linkPackage, ROOT, temporaryFolder } from '../support/folders.ts';
import { ACCOUNT, arnOf, asDeployed, isAllowed } from '../support/iam.ts';
import { startRig } from '../support/rig.ts';

// The manual's own text, compiled and synthesized against the built package.

const project = temporaryFolder();
linkPackage(project);
const bundle = copyOfBundle();

const codeUnder = (heading) => typeScriptUnder('docs/package.md', heading)[0];

const exampleIn = (file) =>
  /@example\n(.*?)\*\//s.exec(readFileSync(join(ROOT, 'dist/types', file), 'utf8'))[1].replace(/^ \*/gm, '');

/** The SNS recipe, for a solver whose key is made in `scope`. */
const snsWithKey = (scope) =>
  `import { Key } from 'aws-cdk-lib/aws-kms';
  ${codeUnder('The construct').replace("'Solver', {", `$& encryptionKey: new Key(${scope}, 'Key'),`)}
  ${codeUnder('An SNS topic')}`;

const PARTNER = 'A partner with a folder of its own';
const RECIPES = [PARTNER, 'A custom domain', 'A throwaway stack', 'A VPC', 'An SNS topic', 'A Distributed Map'];
const PROGRAMS = {
  ...Object.fromEntries(RECIPES.map((heading) => [heading, codeUnder('The construct') + codeUnder(heading)])),
  'its own stack': snsWithKey('stack'),
  'another stack': snsWithKey("new Stack(stack.node.root, 'Keys')"),
  library: exampleIn('functions/library.d.ts'),
  construct: exampleIn('lib/toll-solver.d.ts'),
};
let printed = '';

// Loading the CDK and its types takes seconds, so all the programs share one compiler and one process.
beforeAll(async () => {
  const names = Object.keys(PROGRAMS);
  for (const name of names) writeFileSync(join(project, `${name}.mts`), PROGRAMS[name]);
  const main = `for (const name of ${JSON.stringify(names)}) {
    process.env.CDK_OUTDIR = name;
    await import('./' + name + '.mjs');
  }`;
  // These are the CDK's recommended flags, which a new app has too.
  const { context } = JSON.parse(readFileSync(join(ROOT, 'cdk.json'), 'utf8'));
  const env = { ...process.env, CDK_CONTEXT_JSON: JSON.stringify(context) };
  const run = (command, args) => promisify(execFile)(command, args, { cwd: project, env });
  const files = names.map((name) => `${name}.mts`);
  await run(join(ROOT, 'node_modules/.bin/tsc'), ['--strict', '--skipLibCheck', '--module', 'nodenext', ...files]);
  printed = (await run(process.execPath, ['--input-type=module', '--eval', main])).stdout;
});

function synthesize(name, stack = 'Tolls') {
  const resources = asDeployed(JSON.parse(readFileSync(join(project, name, `${stack}.template.json`), 'utf8')));
  return { resources, one: (type) => resources.find(({ Type }) => Type === `AWS::${type}`) };
}

test("a throwaway stack's bucket is emptied with it, and sends its events", () => {
  const { resources } = synthesize('A throwaway stack');
  const ofType = (type) => resources.find(({ Type }) => Type === `Custom::${type}`);
  expect(ofType('S3AutoDeleteObjects').BucketName).toMatch(/^Scratch/);
  expect(ofType('S3BucketNotifications').NotificationConfiguration).toEqual({ EventBridgeConfiguration: {} });
});

test('in a VPC, the function has a route to S3', () => {
  const { resources, one } = synthesize('A VPC');
  expect(one('EC2::VPCEndpoint').ServiceName).toMatch(/\.s3$/);
  const [subnet] = resources.find(({ VpcConfig }) => VpcConfig).VpcConfig.SubnetIds;
  const { RouteTableId } = resources.find(({ SubnetId, RouteTableId }) => SubnetId === subnet && RouteTableId);
  expect(one('EC2::VPCEndpoint').RouteTableIds).toContain(RouteTableId);
});

test.each(['An SNS topic', 'its own stack', 'another stack'])(
  'the topic, and no other, may send to the queue (%s)',
  async (name) => {
    const { resources, one } = synthesize(name);
    const { Endpoint, TopicArn } = one('SNS::Subscription');
    expect(Endpoint).toBe(one('Lambda::EventSourceMapping').EventSourceArn);
    const maySend = (topic) =>
      isAllowed(resources, 'sns.amazonaws.com', 'sqs:SendMessage', Endpoint, { 'aws:SourceArn': topic });
    expect([await maySend(TopicArn), await maySend(`${TopicArn}-other`)]).toEqual([true, false]);
  },
);

test.each([
  ['its own stack', 'Tolls'],
  ['another stack', 'Keys'],
])(
  "with a key in %s, which encrypts the topic too, only this account's topics may use the key",
  async (name, keyStack) => {
    const topic = synthesize(name).resources.find(({ id }) => id.startsWith('Puzzles'));
    expect(topic.KmsMasterKeyId).toBeDefined();
    const { resources } = synthesize(name, keyStack);
    for (const action of ['kms:Decrypt', 'kms:GenerateDataKey']) {
      const may = (source) =>
        isAllowed(resources, 'sns.amazonaws.com', action, arnOf(resources, 'Key'), { 'aws:SourceArn': source });
      expect([await may(topic.arn), await may(topic.arn.replace(ACCOUNT, '999999999999'))]).toEqual([true, false]);
    }
  },
);

test('a partner uploads to its folder alone, and hears of its own runs', async () => {
  const { resources, one } = synthesize(PARTNER);
  const may = (...call) => isAllowed(resources, arnOf(resources, 'Acme'), ...call);
  const mayUpload = (key) => may('s3:PutObject', `${one('S3::Bucket').arn}/inputs/${key}`);
  expect([await mayUpload('acme/a.csv'), await mayUpload('other/a.csv')]).toEqual([true, false]);
  const { EventPattern, Targets } = resources.find(({ id }) => id.startsWith('SolverAcmeFinished'));
  expect(EventPattern.detail.object.key).toEqual([{ wildcard: 'runs/acme/*/answer.json' }]);
  expect(await may('sqs:ReceiveMessage', Targets[0].Arn)).toBe(true);
});

test("a custom domain is mapped to the API's stage", () => {
  const { one } = synthesize('A custom domain');
  expect(one('ApiGatewayV2::ApiMapping')).toMatchObject({ ApiId: one('ApiGatewayV2::Api').id, Stage: '$default' });
});

test("a Distributed Map may do its work, and a batch of the longest results fits in a task's reply", async () => {
  const { resources, one } = synthesize('A Distributed Map');
  const { DefinitionString, RoleArn } = one('StepFunctions::StateMachine');
  const { ItemReader, ItemBatcher, ItemProcessor, ResultWriter } = JSON.parse(DefinitionString).States.EachBatch;
  const bucket = `arn:aws:s3:::${one('S3::Bucket').id}`;
  for (const call of [
    ['s3:GetObject', `${bucket}/${ItemReader.Parameters.Key}`],
    ['s3:PutObject', `${bucket}/${ResultWriter.Parameters.Prefix}/manifest.json`],
    ['lambda:InvokeFunction', ItemProcessor.States.Solve.Resource],
  ])
    expect(await isAllowed(resources, RoleArn, ...call), call[0]).toBe(true);

  const row = { note: 'x'.repeat(1500), W: '1000000000', H: '1000000000', seed: '1216294' };
  const batch = { Items: Array(ItemBatcher.MaxItemsPerBatch).fill(row), BatchInput: ItemBatcher.BatchInput };
  const reply = await (await startRig(bundle)).invoke(batch);
  expect(reply.results.at(-1).cells).toContain(row.note);
  expect(JSON.stringify(reply).length).toBeLessThan(256 * 1024);
});

test('the @examples that an editor shows compile and run', () => {
  expect(printed).toBe('28207999\n');
  expect(synthesize('construct').one('Lambda::Function').MemorySize).toBe(512);
});

test('none of them gets a warning from the construct', () => {
  const written = globSync('*/*.json', { cwd: project }).map((file) => readFileSync(join(project, file), 'utf8'));
  expect(written.join()).toContain('aws:cdk:logicalId');
  expect(written.join().match(/ack: erehwon-tolls:\w+/g)).toBeNull();
});
