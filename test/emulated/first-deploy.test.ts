import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { GetFunctionConfigurationCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { GetObjectCommand, ListBucketsCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { expect, test } from 'vitest';
import { openBucket } from '../support/bucket.ts';
import { FIRST_RESULT } from '../support/cases.ts';
import { runCommand } from '../support/command.ts';
import { openTarget } from '../support/target.ts';

const { outputs, config } = await openTarget();
const erehwon = (...flags) =>
  runCommand(['--deployed', ...flags, '9', '10', '86'], { cwd: dirname(process.env.OUTPUTS_FILE) });

test('after the deploy, one command gives the answer and stores it', async () => {
  const { status, stdout, stderr } = await erehwon('--store');
  expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: '28207999\n' });
  const [, runId] = /stored as s3:.*\/runs\/(.+)\/answer\.json/.exec(stderr);
  expect(await openBucket(config, outputs.BucketName).answer(runId)).toMatchObject(FIRST_RESULT);
});

test('every file in the zip is readable to all, though it was built under umask 077', async () => {
  const assembly = join(dirname(process.env.OUTPUTS_FILE), 'cdk.out');
  const { files } = JSON.parse(readFileSync(join(assembly, 'ErehwonStack.assets.json'), 'utf8'));
  const { objectKey } = Object.values(
    Object.values(files).find(({ source }) => source.packaging === 'zip').destinations,
  )[0];
  const s3 = new S3Client(config);
  const { Name } = (await s3.send(new ListBucketsCommand())).Buckets.find(({ Name }) => Name.startsWith('cdk-'));
  const { Body } = await s3.send(new GetObjectCommand({ Bucket: Name, Key: objectKey }));
  const zip = Buffer.from(await Body.transformToByteArray());
  // A file's mode stands 40 bytes into its entry in the zip's directory.
  const modes = zip
    .toString('latin1')
    .split('PK\x01\x02')
    .slice(1)
    .map((entry) => Buffer.from(entry, 'latin1').readUInt16LE(36) & 0o777);
  expect([modes.length > 3, new Set(modes)]).toEqual([true, new Set([0o644])]);
});

test('a write that may not overwrite is refused once the key is taken', async () => {
  const put = () =>
    new S3Client(config).send(
      new PutObjectCommand({ Bucket: outputs.BucketName, Key: 'runs/once', Body: '1', IfNoneMatch: '*' }),
    );
  await put();
  await expect(put()).rejects.toMatchObject({ $metadata: { httpStatusCode: 412 } });
});

test('unsigned, it is told which permission it needs', async () => {
  const stderr = expect.stringContaining('execute-api:Invoke');
  expect(await erehwon('--no-sign-request')).toEqual({ status: 1, stdout: '', stderr });
});

test('the default stack has 512 MB, and an upload of 50,000 rows comes back as answer.csv', async () => {
  const settings = await new LambdaClient(config).send(
    new GetFunctionConfigurationCommand({ FunctionName: outputs.FunctionName }),
  );
  expect(settings.MemorySize).toBe(512);
  const rows = Array.from({ length: 50_000 }, (_, seed) => `run-${seed},1000000000,1000000000,${seed}\n`);
  const input = `id,W,H,seed\n${rows.join('')}`;
  const bucket = openBucket(config, outputs.BucketName);
  await bucket.put('inputs/full.csv', input);
  await expect.poll(() => bucket.table('full.csv'), { timeout: 90_000, interval: 500 }).toBeDefined();
  const { stdout } = await runCommand(['--format', 'csv', '--keep-columns'], { input });
  expect(stdout).toContain('run-86,1000000000,1000000000,86,2097167560748921\n');
  expect((await bucket.table('full.csv')) === stdout).toBe(true);
});
