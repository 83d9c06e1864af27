import { DeleteMessageCommand, ReceiveMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import { expect, onTestFinished, test } from 'vitest';
import { openBucket } from '../support/bucket.ts';
import { openTarget } from '../support/target.ts';
import { pauseQueue } from './pause-queue.ts';

const { outputs, config, call } = await openTarget();
const { QueueUrl, BucketName } = outputs;

test('a stored result triggers nothing, where an upload does', async () => {
  // The function skips events about results in silence, so only a paused queue shows whether any are sent.
  onTestFinished(await pauseQueue({ config, outputs }));
  expect((await call('/solve?store=true', { method: 'POST', body: '9 10 86' })).status).toBe(200);
  await openBucket(config, BucketName).put('inputs/marker', '9 10 86');

  const sqs = new SQSClient(config);
  const keys = [];
  for (;;) {
    const [message] = (await sqs.send(new ReceiveMessageCommand({ QueueUrl, WaitTimeSeconds: 3 }))).Messages ?? [];
    if (!message) break;
    keys.push(JSON.parse(message.Body).detail.object.key);
    await sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle: message.ReceiptHandle }));
  }
  expect(keys).toEqual(['inputs/marker']);
});
