import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FIRST, FIRST_RESULT, winding } from '../support/cases.ts';
import { busEvent, httpEvent, snsEvent, sqsEvent } from '../support/events.ts';
import { copyOfBundle } from '../support/folders.ts';
import { failWith, shareRig, startRig } from '../support/rig.ts';
import { SLOW } from '../support/slow.ts';

const UNKNOWN = 'the payload holds no puzzle, and is no event that this function serves';
const folder = copyOfBundle();
const stripped = copyOfBundle();
const rig = await shareRig(folder);

test('a string is text, and each run writes one log line', async () => {
  const rig = await startRig(folder);
  expect(await rig.invoke('9 10 86')).toEqual({ runId: 'request-id', ...FIRST_RESULT });
  await rig.invoke('9 10 x');
  await expect.poll(rig.logLines).toMatchObject([
    { runId: 'request-id', trigger: 'invoke', status: 'solved', answer: 28207999, stored: false },
    { status: 'refused', error: 'value' },
  ]);
  expect(await rig.bucket.keys()).toEqual([]);
});

test('what is not a request is refused by name', async () => {
  for (const [event, message] of [
    [null, 'found null'],
    [{ seed: 86 }, 'W is missing'],
    [{ data: [FIRST] }, 'a list called "puzzles"'],
    [{}, UNKNOWN],
    [{ RequestType: 'Create', ResourceProperties: { Size: 9 }, store: true }, UNKNOWN],
    [{ awslogs: { data: 'H4sI' } }, UNKNOWN],
    [{ Records: [{ cf: { request: {} } }] }, UNKNOWN],
    [[{ eventSource: 'aws:dynamodb', dynamodb: {} }], UNKNOWN],
    [snsEvent('id', { AlarmName: 'high' }), UNKNOWN],
    [JSON.stringify(sqsEvent({ id: FIRST })), 'W is missing'],
    [{ Records: [{ eventSource: 'aws:kinesis', kinesis: {} }] }, 'does not serve events from "aws:kinesis"'],
    [{ eventSource: 'aws:kafka', records: {} }, 'does not serve events from "aws:kafka"'],
    [{ httpMethod: 'GET', requestContext: { elb: {} } }, 'does not serve load balancer (ALB) events'],
    [{ httpMethod: 'GET', path: '/solve', requestContext: { stage: 'prod' } }, 'does not serve REST API events'],
    [busEvent('id', FIRST, 'Scheduled Event'), 'does not serve EventBridge events of the type "Scheduled Event"'],
  ]) {
    const errorMessage = expect.stringContaining(message);
    expect(await rig.invoke(event)).toEqual({ errorType: 'InvalidRequest', errorMessage });
  }
});

test('keys that merely resemble an envelope are ignored', async () => {
  const extras = {
    Records: [1],
    Type: 'Notification',
    source: 'aws.s3',
    detail: {},
    requestContext: {},
    version: '2.0',
  };
  expect(await rig.invoke({ ...FIRST, ...extras })).toMatchObject(FIRST_RESULT);
});

test("a Distributed Map's batch is solved, and Pipes' list of messages is a queue batch", async () => {
  const Items = [{ '\ufeffW': '9', H: '10', seed: '86', name: 'north' }];
  expect(await rig.invoke({ Items })).toEqual({ runId: 'request-id', results: [FIRST_RESULT] });
  expect(await rig.invoke({ Items, BatchInput: { store: true } })).toHaveProperty('stored');
  expect((await rig.invoke({ Items, store: null })).errorMessage).toContain('store is null');
  expect((await rig.invoke({ Items, store: false, BatchInput: { store: true } })).errorMessage).toContain('twice');
  expect((await rig.invoke({ Items: [FIRST, { ...FIRST, H: '' }] })).errorMessage).toContain('Items[1]: H is empty');
  expect(await rig.failedMessages(sqsEvent({ good: FIRST, bad: 'x' }).Records)).toEqual(['bad']);
  expect(await rig.bucket.answer('good')).toMatchObject(FIRST_RESULT);
});

test("a path is routed with a slash at its end, when empty, and under a domain's base path", async () => {
  for (const [rawPath, routeKey, type] of [
    ['/solve/', '$default', 'application/json'],
    ['', '$default', 'text/html; charset=utf-8'],
    ['/tolls/solve', 'GET /solve', 'application/json'],
    ['/tolls/solve', 'HEAD /solve', 'application/json'],
    ['/tolls', 'GET /', 'text/html; charset=utf-8'],
  ]) {
    const reply = await rig.invoke({ ...httpEvent('GET', '/?W=9&H=10&seed=86'), rawPath, routeKey });
    expect(reply).toMatchObject({ statusCode: 200, headers: { 'content-type': type } });
  }
});

test('a named stage is routed', async () => {
  for (const path of ['/prod', '/prod/', '/prod/solve?W=1&H=1&seed=1']) {
    const event = httpEvent('GET', path);
    event.requestContext.stage = 'prod';
    expect(await rig.invoke(event)).toMatchObject({ statusCode: 200 });
  }
});

test('with storage off, a message is refused if it asks to store, or if its answers would be lost', async () => {
  const rig = await startRig(folder, { environment: { BUCKET_NAME: '' } });
  expect((await rig.invoke({ ...FIRST, store: true })).errorMessage).toContain('storage is off');
  const puzzles = [FIRST, FIRST];
  const messages = {
    plain: FIRST,
    list: [FIRST],
    asks: { ...FIRST, store: true },
    puzzles,
    quiet: { puzzles, store: false },
  };
  expect(await rig.failedMessages(sqsEvent(messages))).toEqual(['asks', 'puzzles']);
  for (const entry of [
    { runId: 'plain', answer: 28207999 },
    { runId: 'list', answer: 28207999 },
    { runId: 'puzzles', error: 'storage' },
  ])
    await expect.poll(rig.logLines).toContainEqual(expect.objectContaining(entry));
  expect((await rig.invoke(snsEvent('id', puzzles))).errorMessage).toMatch(/would be lost.*"store": false/);
  expect((await rig.invoke(puzzles)).results).toHaveLength(2);
  expect(await rig.bucket.keys()).toEqual([]);
});

test('a public API refuses to store, and events and direct invokes still do', async () => {
  const rig = await startRig(folder, { environment: { HTTP_STORAGE: 'false' } });
  for (const [url, body] of [
    ['/solve?store=true', '9 10 86'],
    ['/solve', JSON.stringify([{ ...FIRST, store: true }])],
    ['/?store=true', '9 10 86'],
  ]) {
    const refusal = { statusCode: 400, body: expect.stringContaining('publicStorage') };
    expect(await rig.invoke(httpEvent('POST', url, body))).toMatchObject(refusal);
  }
  expect(await rig.invoke(httpEvent('POST', '/solve', '9 10 86'))).toMatchObject({ statusCode: 200 });
  expect(await rig.bucket.keys()).toEqual([]);
  await rig.invoke({ ...FIRST, store: true });
  await rig.invoke(sqsEvent({ id: FIRST }));
  expect(await rig.bucket.keys()).toHaveLength(4);
});

test("250 of the longest results fit in a Step Functions task's 256 KiB, as the manual says", async () => {
  const reply = await rig.invoke({ Items: Array(250).fill({ W: '1000000000', H: '1000000000', seed: '1216294' }) });
  expect(JSON.stringify(reply.results.at(-1))).toHaveLength(890);
  expect(JSON.stringify(reply).length).toBeLessThan(256 * 1024);
});

test('with storage off, solving needs only the entry file and the lookup; a fault shows no internals', async () => {
  for (const file of readdirSync(stripped)) {
    if (file !== 'index.mjs' && file !== 'lookup.bin') rmSync(join(stripped, file));
  }
  const log = [];
  const rig = await startRig(stripped, { environment: { BUCKET_NAME: '' }, onLog: (text) => log.push(text) });
  const solved = await rig.invoke(httpEvent('POST', '/solve?format=text', '173838 165316 1734334'));
  expect(solved).toMatchObject({ statusCode: 200, body: '355273684171\n' });

  const { statusCode, body } = await rig.invoke(httpEvent('GET', '/openapi.json'));
  expect(statusCode).toBe(500);
  expect(body).not.toContain('openapi.mjs');
  await expect.poll(() => log.join('')).toContain('openapi.mjs');
});

test('a stack trace names the source, and the bundle has no client but S3', async () => {
  const rig = await startRig(folder);
  rig.intercept = (_request, response) => failWith(response, 403, 'AccessDenied');
  await rig.invoke({ ...FIRST, store: true });
  await expect.poll(rig.logLines).toMatchObject([{ error: expect.stringContaining('functions/storage/storage.ts') }]);
  const code = readdirSync(folder).map((file) => readFileSync(join(folder, file), 'latin1'));
  expect(
    new Set(
      code
        .join()
        .match(/\bserviceId:[^"]{0,30}"[\w ]+"/g)
        .map((id) => id.split('"')[1]),
    ),
  ).toEqual(new Set(['S3']));
});

test(
  'routes that would pass the limit on a reply are refused, and not stored, unless the format has none',
  SLOW,
  async () => {
    const seeded = Array(997).fill({ W: 998417922, H: 998250056, seed: 1125274 });
    const puzzles = [winding(89_000), winding(89_000), winding(22_000), ...seeded];
    const errorMessage = expect.stringContaining('the routes would pass');
    expect(await rig.invoke({ puzzles, store: true })).toEqual({ errorType: 'InvalidRequest', errorMessage });
    expect(await rig.bucket.keys()).toEqual([]);
    expect(await rig.invoke(httpEvent('POST', '/solve?format=text', JSON.stringify(puzzles)))).toMatchObject({
      statusCode: 200,
    });
    // If S3 fails, the sender is told so, although the answers do not fit beside the error.
    rig.intercept = (_request, response) => failWith(response, 403);
    const { statusCode, body } = await rig.invoke(
      httpEvent('POST', '/solve?format=text&store=true', JSON.stringify(puzzles)),
    );
    expect([statusCode, body.length < 1000]).toEqual([503, true]);
  },
);
