import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { GetBucketPolicyCommand, ListBucketsCommand, S3Client } from '@aws-sdk/client-s3';
import { ReceiveMessageCommand, SendMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import { expect, test } from 'vitest';
import { openBucket } from '../support/bucket.ts';
import { FIRST_RESULT } from '../support/cases.ts';
import { paste, SHELLS, shellBlocks } from '../support/docs.ts';
import { linkPackage, ROOT, temporaryFolder } from '../support/folders.ts';
import { logs } from '../support/logs.ts';
import { pythonTool } from '../support/python.ts';
import { RELEASES } from '../support/releases.ts';
import { openTarget } from '../support/target.ts';

const work = temporaryFolder();

function cdk(cwd, stackName, ...args) {
  const common = ['-c', `stackName=${stackName}`, '--no-notices', '--output', join(work, 'cdk.out')];
  return promisify(execFile)('npx', ['cdk', ...args, ...common], { cwd });
}

async function deploy(cwd, stackName, ...args) {
  const outputsFile = join(work, 'outputs.json');
  await cdk(cwd, stackName, 'deploy', '--require-approval', 'never', '--outputs-file', outputsFile, ...args);
  const { Resources } = JSON.parse(readFileSync(join(work, `cdk.out/${stackName}.template.json`), 'utf8'));
  return { ...(await openTarget(outputsFile)), Resources };
}

const storeRun = async ({ call }) =>
  (await (await call('/solve?store=true', { method: 'POST', body: '9 10 86' })).json()).runId;

const accessLogGroups = async (config, stackName) =>
  (await logs(config, 'DescribeLogGroups', {})).logGroups
    .map(({ logGroupName }) => logGroupName)
    .filter((name) => name.includes(stackName) && name.includes('ApiLogs'));

test.each(RELEASES)('deployed over %s, it keeps the bucket, the queues, the runs and the logs', async (commit) => {
  const stackName = `From${commit}`;
  const released = await deploy(join(process.env.RELEASES_FOLDER, commit), stackName);
  const { outputs, config } = released;
  const bucket = openBucket(config, outputs.BucketName);
  const sqs = new SQSClient(config);
  const runId = await storeRun(released);
  const log = await bucket.log(runId);
  await sqs.send(new SendMessageCommand({ QueueUrl: outputs.DeadLetterQueueUrl, MessageBody: 'left over' }));
  const [logGroupName] = await accessLogGroups(config, stackName);
  const stream = { logGroupName, logStreamName: 'before' };
  await logs(config, 'CreateLogStream', stream);
  await logs(config, 'PutLogEvents', { ...stream, logEvents: [{ timestamp: Date.now(), message: 'an old call' }] });

  const present = await deploy(ROOT, stackName);
  expect(present.outputs).toMatchObject(outputs);
  expect(await bucket.answer(runId)).toEqual({ runId, ...FIRST_RESULT });
  expect(await bucket.log(runId)).toEqual({ ...log, formatVersion: 1 });
  const { Messages } = await sqs.send(new ReceiveMessageCommand({ QueueUrl: outputs.DeadLetterQueueUrl }));
  expect(Messages).toMatchObject([{ Body: 'left over' }]);
  expect((await logs(config, 'GetLogEvents', stream)).events).toMatchObject([{ message: 'an old call' }]);
  expect(await accessLogGroups(config, stackName)).toContainEqual(
    expect.stringMatching(`^/aws/vendedlogs/${stackName}/`),
  );

  await bucket.put('inputs/after', '9 10 86');
  await expect.poll(() => bucket.answer('after'), { timeout: 60_000 }).toMatchObject(FIRST_RESULT);

  // An emulator may update in place what CloudFormation would replace, so the templates must agree too.
  // Lifecycle rules and the visibility timeout are left out, since CloudFormation changes those in place.
  const holdingData = ({ Resources }) =>
    Object.entries(Resources).flatMap(([id, { Type, Properties }]) =>
      /::(?:Bucket|Queue)$/.test(Type)
        ? [{ id, Type, ...Properties, LifecycleConfiguration: undefined, VisibilityTimeout: undefined }]
        : [],
    );
  expect(holdingData(released)).toHaveLength(3);
  expect(holdingData(present)).toEqual(holdingData(released));
});

test.each(RELEASES)("the construct's example in the manual of %s passes cdk synth --strict", async (commit) => {
  const project = join(work, commit);
  linkPackage(project);
  const manual = readFileSync(join(process.env.RELEASES_FOLDER, commit, 'docs/package.md'), 'utf8');
  const [, example] = /```ts\n([^`]*new TollSolver[^`]*)```/.exec(manual);
  writeFileSync(join(project, 'app.mts'), example);
  const synth = ['synth', '--strict', '--no-notices', '--app', 'node app.mts'];
  const { stdout } = await promisify(execFile)('cdk', synth, { cwd: project });
  expect(stdout).toContain('AWS::Lambda::EventSourceMapping');
});

test('destroyed, it leaves the bucket with its policy and its runs, for a new stack to take or the manual to delete', async () => {
  const first = await deploy(ROOT, 'Destroyed');
  const { BucketName, QueueUrl } = first.outputs;
  const bucket = openBucket(first.config, BucketName);
  const runId = await storeRun(first);

  await cdk(ROOT, 'Destroyed', 'destroy', '--force');
  await expect(new SQSClient(first.config).send(new ReceiveMessageCommand({ QueueUrl }))).rejects.toThrow(/exist/);
  expect(await bucket.answer(runId)).toEqual({ runId, ...FIRST_RESULT });

  const { Policy } = await new S3Client(first.config).send(new GetBucketPolicyCommand({ Bucket: BucketName }));
  expect(Policy).toContain('aws:SecureTransport');

  const second = await deploy(ROOT, 'Destroyed', '-c', `bucket=${BucketName}`);
  expect(second.outputs.BucketName).toBe(BucketName);
  expect(await bucket.answer(await storeRun(second))).toMatchObject(FIRST_RESULT);
  await bucket.put('inputs/after', '9 10 86');
  await expect.poll(() => bucket.answer('after'), { timeout: 60_000 }).toMatchObject(FIRST_RESULT);
  expect(await bucket.log(runId)).toMatchObject({ runId, status: 'solved' });

  await cdk(ROOT, 'Destroyed', 'destroy', '--force');
  await bucket.delete('inputs/after');
  const setUp = `aws() { '${pythonTool('aws')}' --region us-east-1 --endpoint-url ${first.config.endpoint} "$@"; }; OLD_BUCKET=${BucketName}\n`;
  const recipe = shellBlocks('docs/deploy.md').find((block) => block.includes('OLD_BUCKET'));
  const { status, stderr } = await paste(SHELLS.bash, [setUp, recipe], {}, { cwd: work });
  expect(status, stderr).toBe(0);
  await expect(bucket.keys()).rejects.toThrow(/exist/);
});

test.each([
  ['by default', 'Rollback', 'undefined', 0],
  ['with RETAIN', 'Retained', 'cdk.RemovalPolicy.RETAIN', 1],
])('%s, a first deploy that rolls back leaves a bucket only if asked', async (_, stackName, policy, left) => {
  // The emulator refuses this queue, since its name does not end in .fifo. The synth cannot see that, since the name holds the bucket's.
  const app = `import * as cdk from '${join(ROOT, 'node_modules/aws-cdk-lib/index.js')}';
    import { TollSolver } from '${join(ROOT, 'lib/toll-solver.ts')}';
    const stack = new cdk.Stack(new cdk.App(), '${stackName}');
    const { bucket } = new TollSolver(stack, 'Solver', { removalPolicy: ${policy} });
    const queueName = cdk.Fn.join('', ['refused', bucket.bucketName]);
    new cdk.aws_sqs.CfnQueue(stack, 'Refused', { fifoQueue: true, queueName });`;
  writeFileSync(join(work, 'app.mjs'), app);
  const deploying = cdk(
    ROOT,
    stackName,
    'deploy',
    '--require-approval',
    'never',
    '--app',
    `node ${join(work, 'app.mjs')}`,
  );
  await expect(deploying).rejects.toThrow('ROLLBACK_COMPLETE');
  const { Buckets } = await new S3Client((await openTarget()).config).send(new ListBucketsCommand());
  expect(Buckets.filter(({ Name }) => Name.startsWith(stackName.toLowerCase()))).toHaveLength(left);
});
