import { randomUUID } from 'node:crypto';
import { EventBridgeClient, PutEventsCommand } from '@aws-sdk/client-eventbridge';
import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import {
  DeleteMessageCommand,
  ReceiveMessageCommand,
  SendMessageCommand,
  SetQueueAttributesCommand,
  SQSClient,
} from '@aws-sdk/client-sqs';
import { expect, test, vi } from 'vitest';
import { openBucket } from '../support/bucket.ts';
import { FIRST, FIRST_RESULT, SECOND, SECOND_ANSWER } from '../support/cases.ts';
import { busEvent } from '../support/events.ts';
import { openTarget, TARGET } from '../support/target.ts';

// One suite, three targets: the local stack in `npm test`, and a deployed one in `test:emulated` and `test:deployed`.

const OWN_REQUEST_ID = "ministack gives the caller another request id than the function's";

const { outputs, config, call } = await openTarget();
const sqs = new SQSClient(config);
function send(MessageBody, runId) {
  const MessageAttributes = runId && { runId: { DataType: 'String', StringValue: runId } };
  return sqs.send(new SendMessageCommand({ QueueUrl: outputs.QueueUrl, MessageBody, MessageAttributes }));
}
const bucket = openBucket(config, outputs.BucketName);
const answerOf = (runId) => expect.poll(() => bucket.answer(runId), { timeout: 90_000, interval: 200 });

async function invoke(payload, InvocationType) {
  const command = { FunctionName: outputs.FunctionName, Payload: JSON.stringify(payload), InvocationType };
  const { FunctionError, Payload, $metadata } = await new LambdaClient(config).send(new InvokeCommand(command));
  return { FunctionError, requestId: $metadata.requestId, body: JSON.parse(Payload?.transformToString() || 'null') };
}

test('GET solves', async () => {
  const response = await call('/solve?W=9&H=10&seed=86');
  expect(await response.json()).toEqual({ runId: response.headers.get('x-run-id'), ...FIRST_RESULT });
});

test('POST solves a body labelled as a form, and stores the answer and the log', async () => {
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  const response = await call('/solve?store=true', { method: 'POST', headers, body: '173838 165316 1734334' });
  const { stored, ...reply } = await response.json();
  expect(reply).toMatchObject({ ...SECOND, answer: SECOND_ANSWER });
  const folder = `s3://${outputs.BucketName}/runs/${reply.runId}`;
  expect(stored).toEqual({ answer: `${folder}/answer.json`, log: `${folder}/log.json` });
  expect(await bucket.answer(reply.runId)).toEqual(reply);
  expect(await bucket.log(reply.runId)).toEqual({
    formatVersion: 1,
    runId: reply.runId,
    trigger: 'http',
    status: 'solved',
    startedAt: expect.stringMatching(/^\d{4}-.*Z$/),
    durationMs: expect.any(Number),
    input: '173838 165316 1734334',
    inputTruncated: false,
    requestId: reply.runId,
    version: expect.stringMatching(/^\d+\.\d+\.\d+/),
  });
});

test.each([
  ['/', 200, 'text/html; charset=utf-8'],
  ['/openapi.json', 200, 'application/json'],
  ['/solve?W=0&H=10&seed=86', 400, 'application/problem+json'],
  ['/nowhere', 404, 'application/problem+json'],
])('GET %s gives %i', async (path, status, type) => {
  const response = await call(path);
  expect([response.status, response.headers.get('content-type')]).toEqual([status, type]);
});

test('a direct invoke solves, or fails with the cause', async () => {
  expect((await invoke(FIRST)).body).toEqual({ runId: expect.any(String), ...FIRST_RESULT });
  const errorMessage = expect.stringContaining('seed is missing');
  expect(await invoke({ W: 9, H: 10 })).toMatchObject({ FunctionError: 'Unhandled', body: { errorMessage } });
});

test('a direct invoke refuses by name', async ({ skip }) => {
  skip(TARGET === 'emulated', 'ministack names every error Runtime.HandlerError');
  expect((await invoke({ W: 9, H: 10 })).body).toMatchObject({ errorType: 'InvalidRequest' });
});

test("a direct invoke's runId is its request id", async ({ skip }) => {
  skip(TARGET === 'emulated', OWN_REQUEST_ID);
  const { body, requestId } = await invoke(FIRST);
  expect(body.runId).toBe(requestId);
});

test('an asynchronous invoke of an event stores under its id', async () => {
  const runId = randomUUID();
  await invoke(busEvent(runId, FIRST), 'Event');
  await answerOf(runId).toEqual({ runId, ...FIRST_RESULT });
});

test('an asynchronous invoke stores under its request id', async ({ skip }) => {
  skip(TARGET === 'emulated', OWN_REQUEST_ID);
  const { requestId } = await invoke({ ...FIRST, store: true }, 'Event');
  await answerOf(requestId).toEqual({ runId: requestId, ...FIRST_RESULT });
});

test('a message is answered under its id', async () => {
  const { MessageId } = await send('9 10 86');
  await answerOf(MessageId).toEqual({ runId: MessageId, ...FIRST_RESULT });
});

// S3 starts to send its events about five minutes after the first deploy, and an earlier upload may never be answered.
const FIRST_EVENTS_MS = TARGET === 'deployed' ? 900_000 : 90_000;

test('an upload is answered under its key, however awkward', { timeout: FIRST_EVENTS_MS + 90_000 }, async () => {
  const runId = `${randomUUID()}/a+b %20.txt`;
  const file = Buffer.from('\ufeffW;H;seed\r\n9;10;86\r\n173838;165316;1734334', 'utf16le');
  async function uploadAndWait() {
    await bucket.put(`inputs/${runId}`, file);
    await vi.waitUntil(() => bucket.answer(runId), { timeout: 30_000, interval: 200 });
  }
  await vi.waitFor(uploadAndWait, { timeout: FIRST_EVENTS_MS });
  expect(await bucket.answer(runId)).toMatchObject({ runId, results: [FIRST_RESULT, { answer: SECOND_ANSWER }] });
});

test('a result names the upload that it answers, and a call cannot replace it', async () => {
  const runId = randomUUID();
  for (const [content, answer] of [
    ['9 10 86', FIRST_RESULT.answer],
    ['173838 165316 1734334', SECOND_ANSWER],
    ['9 10 86', FIRST_RESULT.answer],
  ]) {
    const { ETag, VersionId } = await bucket.put(`inputs/${runId}`, content);
    await answerOf(runId).toEqual(expect.objectContaining({ answer, upload: { etag: ETag, versionId: VersionId } }));
    expect((await bucket.log(runId)).upload).toEqual({ etag: ETag, versionId: VersionId });
  }
  expect((await call(`/solve?store=true&runId=${runId}`, { method: 'POST', body: '9 10 86' })).status).toBe(409);
});

test('an EventBridge event is answered under its id', async ({ skip }) => {
  skip(TARGET === 'local', 'the local stack has no EventBridge');
  const entry = { Source: 'erehwon.tests', DetailType: 'Solve Requested', Detail: JSON.stringify(FIRST) };
  const { Entries } = await new EventBridgeClient(config).send(new PutEventsCommand({ Entries: [entry] }));
  await answerOf(Entries[0].EventId).toMatchObject(FIRST_RESULT);
});

test('an unsigned call is turned away', async ({ skip }) => {
  skip(TARGET === 'local' || process.env.PUBLIC_API === 'true', 'this API checks no signature');
  expect((await fetch(`${outputs.ApiUrl}/solve?W=9&H=10&seed=86`)).status).toBe(403);
});

// A real stack is left as it is, and there the five tries take about 40 minutes.
const timeout = TARGET === 'deployed' ? 2_700_000 : 90_000;

test('an order is refused, mended and retried, and its answer stays', { timeout: timeout + 90_000 }, async ({
  skip,
}) => {
  // Without the wait, the message would be left behind, and would set off an alarm later.
  skip(TARGET === 'deployed' && process.env.WAIT_FOR_DEAD_LETTER !== 'true', 'set WAIT_FOR_DEAD_LETTER=true to run it');
  if (TARGET === 'emulated') {
    const Attributes = { VisibilityTimeout: '1' };
    await sqs.send(new SetQueueAttributesCommand({ QueueUrl: outputs.QueueUrl, Attributes }));
  }
  const runId = `shop:ORD.${randomUUID()}`;
  const [body, mended] = [0, 9].map((W) => JSON.stringify({ order: runId, ...FIRST, W }));
  await send(body, runId);
  await answerOf(runId).toMatchObject({ status: 400, field: 'W' });
  await send(mended, runId);
  const answer = { runId, tables: [{ columns: ['order', 'W', 'H', 'seed'] }], table: 0, ...FIRST_RESULT };
  await answerOf(runId).toEqual({ ...answer, cells: [runId, '9', '10', '86'] });
  const log = await bucket.log(runId);

  const post = (body) => call(`/solve?store=true&keepColumns=true&runId=${runId}`, { method: 'POST', body });
  expect([(await post(mended)).status, (await post('1 1 1')).status]).toEqual([200, 409]);

  // The first message has had all its tries once it is a dead letter.
  const QueueUrl = outputs.DeadLetterQueueUrl;
  const peek = new ReceiveMessageCommand({
    QueueUrl,
    MaxNumberOfMessages: 10,
    WaitTimeSeconds: 5,
    VisibilityTimeout: 5,
    MessageAttributeNames: ['runId'],
  });
  const takeOurs = async () => {
    const ours = (await sqs.send(peek)).Messages?.find(({ Body }) => Body === body);
    if (ours) await sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle: ours.ReceiptHandle }));
    return ours?.MessageAttributes.runId.StringValue;
  };
  await expect.poll(takeOurs, { timeout, interval: 500 }).toBe(runId);
  expect([await bucket.answer(runId), await bucket.log(runId)]).toMatchObject([answer, log]);
});
