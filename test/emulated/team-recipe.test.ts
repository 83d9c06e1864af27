import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { GetQueueAttributesCommand, SQSClient } from '@aws-sdk/client-sqs';
import { beforeAll, expect, test } from 'vitest';
import { typeScriptUnder } from '../support/docs.ts';
import { linkPackage, ROOT, temporaryFolder } from '../support/folders.ts';
import { logs } from '../support/logs.ts';
import { openTarget } from '../support/target.ts';

// The manual's recipe for a team's own functions, as it is written, with IAM enforced.

const project = temporaryFolder();
const run = (command, ...args) => promisify(execFile)(command, args, { cwd: project });
const [construct] = typeScriptUnder('docs/package.md', 'The construct');
const [recipe, handlers] = typeScriptUnder('docs/package.md', 'Your own functions');
const OUTPUTS = `for (const [name, value] of Object.entries({
  BucketName: solver.bucket!.bucketName, QueueUrl: solver.queue.queueUrl,
  Upload: upload.functionName, Report: report.functionName,
})) new CfnOutput(stack, name, { value });`;

beforeAll(() => {
  linkPackage(project);
  for (const name of ['@aws-sdk', '@types', 'esbuild', '.bin'])
    symlinkSync(join(ROOT, 'node_modules', name), join(project, 'node_modules', name));
  for (const name of ['package.json', 'package-lock.json']) writeFileSync(join(project, name), '{}');
  writeFileSync(join(project, 'team.ts'), handlers);
});

async function deploy(app) {
  writeFileSync(join(project, 'app.mts'), app + OUTPUTS);
  await run(
    'tsc',
    '--strict',
    '--skipLibCheck',
    '--noEmit',
    '--types',
    'node',
    '--module',
    'nodenext',
    'app.mts',
    'team.ts',
  );
  await run('cdk', 'deploy', '--yes', '--no-notices', '--app', 'node app.mts', '--outputs-file', 'outputs.json');
  const { outputs, config } = await openTarget(join(project, 'outputs.json'));

  async function upload(table) {
    const command = new InvokeCommand({ FunctionName: outputs.Upload, Payload: JSON.stringify({ table }) });
    const reply = JSON.parse((await new LambdaClient(config).send(command)).Payload.transformToString());
    expect(reply).toEqual({ runId: expect.any(String) });
    return reply.runId;
  }
  async function reported() {
    const { events } = await logs(config, 'FilterLogEvents', { logGroupName: `/aws/lambda/${outputs.Report}` });
    return events.map(({ message }) => message).join('\n');
  }
  const expectReport = (line) => expect.poll(reported, { timeout: 60_000 }).toContain(line);
  const { Resources } = JSON.parse(readFileSync(join(project, 'cdk.out/Tolls.template.json'), 'utf8'));
  return { outputs, config, upload, expectReport, ids: Object.keys(Resources) };
}

test('an upload is reported as an answer or a refusal, before and after a key is added', async () => {
  const plain = await deploy(construct + recipe);
  const one = await plain.upload('id,W,H,seed\na,9,10,86\n');
  const two = await plain.upload('id,W,H,seed\na,9,10,86\nb,173838,165316,1734334\n');
  const bad = await plain.upload('id,W,H,seed\na,9,ten,86\n');
  await plain.expectReport(`${one} gives 28207999`);
  await plain.expectReport(`${two} gives 355273684171`);
  await plain.expectReport(`${bad} was refused: line 2: H is "ten"`);

  const withKey = construct.replace("'Solver', {", "$& encryptionKey: new Key(stack, 'Key'),");
  const keyed = await deploy(`import { Key } from 'aws-cdk-lib/aws-kms';\n${withKey}${recipe}`);
  expect(keyed.outputs).toEqual(plain.outputs);
  expect(keyed.ids.filter((id) => !id.startsWith('Key')).sort()).toEqual(plain.ids.sort());
  // The emulator does not apply a template's key to a bucket, so only the queue shows that the key arrived.
  const command = new GetQueueAttributesCommand({ QueueUrl: keyed.outputs.QueueUrl, AttributeNames: ['All'] });
  expect((await new SQSClient(keyed.config).send(command)).Attributes.KmsMasterKeyId).toMatch(/^arn:aws:kms:/);
  await keyed.expectReport(`${await keyed.upload('9 10 86')} gives 28207999`);
});
