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
import { ROOT, temporaryFolder } from '../support/folders.ts';
import { logs } from '../support/logs.ts';
import { pythonTool } from '../support/python.ts';
import { openTarget } from '../support/target.ts';
import { pauseQueue } from './pause-queue.ts';

// What happens to a stack's data when it is upgraded, changed, rolled back or destroyed.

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

/** Writes an app whose `body` fills `stack`, and returns the CDK's flags for it. */
function appWith(stackName, body) {
  const file = join(work, 'app.mjs');
  const imports = `import * as cdk from '${join(ROOT, 'node_modules/aws-cdk-lib/index.js')}';
    import { TollSolver } from '${join(ROOT, 'lib/toll-solver.ts')}';`;
  writeFileSync(file, `${imports} const stack = new cdk.Stack(new cdk.App(), '${stackName}'); ${body}`);
  return ['--app', `node ${file}`];
}

const storeRun = async ({ call }) =>
  (await (await call('/solve?store=true', { method: 'POST', body: '9 10 86' })).json()).runId;

const accessLogGroups = async (config, stackName) =>
  (await logs(config, 'DescribeLogGroups', {})).logGroups
    .map(({ logGroupName }) => logGroupName)
    .filter((name) => name.includes(stackName) && name.includes('ApiLogs'));

const holdingData = ({ Resources }) =>
  Object.entries(Resources).filter(([, { Type }]) => /::(?:Bucket|Queue|LogGroup)$/.test(Type));

test('deployed over the previous release, it keeps the runs, the messages and the logs', async () => {
  const previous = await deploy(process.env.PREVIOUS_FOLDER, 'Upgraded');
  const { outputs, config } = previous;
  const bucket = openBucket(config, outputs.BucketName);
  const sqs = new SQSClient(config);
  const send = (QueueUrl, MessageBody) => sqs.send(new SendMessageCommand({ QueueUrl, MessageBody }));
  const answerOf = (runId) => expect.poll(() => bucket.answer(runId), { timeout: 60_000 });
  const runId = await storeRun(previous);
  const log = await bucket.log(runId);
  await bucket.put('inputs/replaced', '3 4 5');
  await answerOf('replaced').toMatchObject({ answer: 8035310 });
  const resume = await pauseQueue(previous);
  const waiting = await send(outputs.QueueUrl, '9 10 86');
  await bucket.put('inputs/waiting', '9 10 86');
  await send(outputs.DeadLetterQueueUrl, 'left over');
  const [logGroupName] = await accessLogGroups(config, 'Upgraded');
  const stream = { logGroupName, logStreamName: 'before' };
  await logs(config, 'CreateLogStream', stream);
  await logs(config, 'PutLogEvents', { ...stream, logEvents: [{ timestamp: Date.now(), message: 'an old call' }] });

  const present = await deploy(ROOT, 'Upgraded');
  expect(present.outputs).toEqual(outputs);
  // An emulator may update in place what CloudFormation would replace, so the templates must agree too.
  expect(holdingData(previous)).toHaveLength(5);
  expect(holdingData(present)).toEqual(holdingData(previous));
  const { Messages } = await sqs.send(new ReceiveMessageCommand({ QueueUrl: outputs.DeadLetterQueueUrl }));
  expect(Messages).toMatchObject([{ Body: 'left over' }]);
  expect((await logs(config, 'GetLogEvents', stream)).events).toMatchObject([{ message: 'an old call' }]);

  expect(await bucket.answer(waiting.MessageId)).toBeUndefined();
  await resume();
  await answerOf(waiting.MessageId).toMatchObject(FIRST_RESULT);
  await answerOf('waiting').toMatchObject(FIRST_RESULT);

  await bucket.put('inputs/replaced', '9 10 86');
  await answerOf('replaced').toMatchObject(FIRST_RESULT);
  const another = await present.call(`/solve?store=true&runId=${runId}`, { method: 'POST', body: '3 4 5' });
  expect(another.status).toBe(409);
  expect([await bucket.answer(runId), await bucket.log(runId)]).toEqual([{ runId, ...FIRST_RESULT }, log]);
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
  const app = `const { bucket } = new TollSolver(stack, 'Solver', { removalPolicy: ${policy} });
    const queueName = cdk.Fn.join('', ['refused', bucket.bucketName]);
    new cdk.aws_sqs.CfnQueue(stack, 'Refused', { fifoQueue: true, queueName });`;
  await expect(deploy(ROOT, stackName, ...appWith(stackName, app))).rejects.toThrow('ROLLBACK_COMPLETE');
  const { Buckets } = await new S3Client((await openTarget()).config).send(new ListBucketsCommand());
  expect(Buckets.filter(({ Name }) => Name.startsWith(stackName.toLowerCase()))).toHaveLength(left);
});

test('with RETAIN, the dead letters and both logs outlive the stack, and a new stack can take its name', async () => {
  const app = `const solver = new TollSolver(stack, 'Solver', { removalPolicy: cdk.RemovalPolicy.RETAIN });
    for (const [name, value] of Object.entries({
      ApiUrl: solver.url, BucketName: solver.bucket.bucketName,
      QueueUrl: solver.queue.queueUrl, DeadLetterQueueUrl: solver.deadLetterQueue.queueUrl,
      Log: solver.function.logGroup.logGroupName, AccessLog: solver.accessLogGroup.logGroupName,
    })) new cdk.CfnOutput(stack, name, { value });`;
  const withApp = appWith('Kept', app);
  const { outputs, config } = await deploy(ROOT, 'Kept', ...withApp);
  const sqs = new SQSClient(config);
  const receive = (QueueUrl) => sqs.send(new ReceiveMessageCommand({ QueueUrl }));
  await sqs.send(new SendMessageCommand({ QueueUrl: outputs.DeadLetterQueueUrl, MessageBody: 'left over' }));

  await cdk(ROOT, 'Kept', 'destroy', '--force', ...withApp);
  await expect(receive(outputs.QueueUrl)).rejects.toThrow(/exist/);
  expect((await receive(outputs.DeadLetterQueueUrl)).Messages).toMatchObject([{ Body: 'left over' }]);
  const { logGroups } = await logs(config, 'DescribeLogGroups', {});
  expect(logGroups.map(({ logGroupName }) => logGroupName)).toEqual(
    expect.arrayContaining([outputs.Log, outputs.AccessLog]),
  );

  expect((await deploy(ROOT, 'Kept', ...withApp)).outputs.AccessLog).not.toBe(outputs.AccessLog);
});

test('a public API answers anyone, and stores their runs only with publicStorage', async () => {
  const post = ({ outputs }, query) => fetch(`${outputs.ApiUrl}/solve${query}`, { method: 'POST', body: '9 10 86' });
  const open = await deploy(ROOT, 'Public', '-c', 'public=true');
  const bucket = openBucket(open.config, open.outputs.BucketName);
  expect(await (await post(open, '')).json()).toMatchObject(FIRST_RESULT);
  expect(await (await post(open, '?store=true')).text()).toContain('publicStorage');
  expect(await bucket.keys()).toEqual([]);
  await bucket.put('inputs/event', '9 10 86');
  await expect.poll(() => bucket.answer('event'), { timeout: 60_000 }).toMatchObject(FIRST_RESULT);

  const storing = await deploy(ROOT, 'Public', '-c', 'public=true', '-c', 'publicStorage=true');
  const { runId } = await (await post(storing, '?store=true')).json();
  expect(await bucket.answer(runId)).toMatchObject(FIRST_RESULT);
});
