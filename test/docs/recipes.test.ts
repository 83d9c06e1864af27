import { execFile } from 'node:child_process';
import { globSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { typeScriptUnder } from '../support/docs.ts';
import { linkPackage, ROOT, temporaryFolder } from '../support/folders.ts';
import { ACCOUNT, asDeployed, isAllowed } from '../support/iam.ts';

// The manual's own text, compiled and synthesized against the built package.

const project = temporaryFolder();
linkPackage(project);

const codeUnder = (heading) => typeScriptUnder('docs/package.md', heading)[0];

const exampleIn = (file) =>
  /@example\n(.*?)\*\//s.exec(readFileSync(join(ROOT, 'dist/types', file), 'utf8'))[1].replace(/^ \*/gm, '');

const RECIPES = ['A throwaway stack', 'A VPC', 'An SNS topic'];
const PROGRAMS = {
  ...Object.fromEntries(RECIPES.map((heading) => [heading, codeUnder('The construct') + codeUnder(heading)])),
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
  const run = (command, args) => promisify(execFile)(command, args, { cwd: project });
  const files = names.map((name) => `${name}.mts`);
  await run(join(ROOT, 'node_modules/.bin/tsc'), ['--strict', '--skipLibCheck', '--module', 'nodenext', ...files]);
  printed = (await run(process.execPath, ['--input-type=module', '--eval', main])).stdout;
});

function synthesize(name) {
  const resources = asDeployed(JSON.parse(readFileSync(join(project, name, 'Tolls.template.json'), 'utf8')));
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

test('a topic may send to the queue', async () => {
  const { resources, one } = synthesize('An SNS topic');
  const { Endpoint, TopicArn } = one('SNS::Subscription');
  expect(Endpoint).toBe(one('Lambda::EventSourceMapping').EventSourceArn);
  const from = { 'aws:SourceArn': TopicArn, 'aws:SourceAccount': ACCOUNT };
  expect(await isAllowed(resources, 'sns.amazonaws.com', 'sqs:SendMessage', Endpoint, from)).toBe(true);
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
