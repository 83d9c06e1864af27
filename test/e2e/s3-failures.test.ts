import { once } from 'node:events';
import { setInterval as every } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { FIRST, FIRST_RESULT } from '../support/cases.ts';
import { httpEvent, s3BusEvent, s3Event, sqsEvent } from '../support/events.ts';
import { copyOfBundle } from '../support/folders.ts';
import { failWith, shareRig, startRig } from '../support/rig.ts';
import { SLOW } from '../support/slow.ts';

const folder = copyOfBundle();
const rig = await shareRig(folder);

/** The rig's log is shared, so each test that reads it gives its runIds a prefix of their own. */
const logOf = (prefix) => rig.logLines().filter(({ runId }) => runId.startsWith(prefix));

// The function is killed at its timeout, so any orderly reply here is one that came in time.
const startHurried = () => startRig(folder, { timeoutMs: 3000 });

describe.each([
  ['fails', (_request, response) => failWith(response)],
  ['denies access', (_request, response) => failWith(response, 403, 'AccessDenied')],
  ['drops the connection', (request) => request.socket.destroy()],
  ['hangs', () => {}, SLOW, startHurried],
  ['takes only the log', (request, response, pass) => (request.url.includes('log.json') ? pass() : failWith(response))],
])('when S3 %s', (_, intercept, options = {}, rigOf = () => rig) => {
  test('every caller is told, and those who wait get the answer', options, async () => {
    const rig = Object.assign(await rigOf(), { intercept });
    const [http, direct, failed] = await Promise.all([
      rig.invoke(httpEvent('POST', '/solve?store=true', '9 10 86')),
      rig.invoke({ ...FIRST, store: true }),
      rig.failedMessages(sqsEvent({ good: FIRST, bad: 'x' })),
    ]);
    expect(http).toMatchObject({ statusCode: 503, headers: { 'content-type': 'application/problem+json' } });
    expect(JSON.parse(http.body)).toMatchObject({ ...FIRST_RESULT, detail: expect.stringContaining('not stored') });
    expect(JSON.parse(http.body)).not.toHaveProperty('stored');
    const errorMessage = expect.stringMatching(/not stored.*28207999/);
    expect(direct).toEqual({ errorType: 'StorageUnavailable', errorMessage });
    expect(failed).toEqual(['good', 'bad']);
  });
});

test("an upload whose body stalls fails in time, and is not taken for the sender's fault", SLOW, async () => {
  const rig = await startHurried();
  rig.intercept = (request, response, pass) =>
    request.method === 'GET' ? response.writeHead(200, { 'content-length': 7 }).write('9 10 8') : pass();
  expect(await rig.invoke(s3Event('inputs/file'))).toMatchObject({ errorType: 'StorageUnavailable' });
  expect(await rig.bucket.keys()).toEqual([]);
});

test('an upload that is too large is refused without its body being read', async () => {
  const { ETag: etag } = await rig.bucket.put('inputs/file', '9');
  rig.intercept = (request, response, pass) =>
    request.method === 'GET' ? response.writeHead(200, { etag, 'content-length': 5e9 }).write('9') : pass();
  expect(await rig.invoke(s3Event('inputs/file'))).toMatchObject({ errorType: 'InvalidRequest' });
});

test('the body of an upload that is too large is let go, or fifty would use up all the sockets', SLOW, async () => {
  const { ETag: etag } = await rig.bucket.put('inputs/file', '9');
  rig.intercept = (request, response, pass) => {
    if (request.method !== 'GET') return pass();
    // It keeps moving, so no time limit ends it.
    const moving = setInterval(() => response.write('9'), 100);
    response
      .on('close', () => clearInterval(moving))
      .writeHead(200, { etag, 'content-length': 5e9 })
      .write('9');
  };
  for (let upload = 0; upload < 51; upload++) {
    expect(await rig.invoke(s3Event('inputs/file'))).toMatchObject({ errorType: 'InvalidRequest' });
  }
});

test.each([
  ['sha512', []],
  ['xxhash64', []],
  ['xxhash3', []],
  ['xxhash128', []],
  ['crc32', ['id']],
  ['sha256', ['id']],
])('an upload with a %s checksum is read, and checked if the SDK can', async (algorithm, failed) => {
  const { ETag: etag } = await rig.bucket.put('inputs/file', '9 10 86');
  const wrongChecksum = { etag, [`x-amz-checksum-${algorithm}`]: 'AAAAAA==', 'x-amz-checksum-type': 'FULL_OBJECT' };
  rig.intercept = (request, response, pass) =>
    request.method === 'GET' ? response.writeHead(200, wrongChecksum).end('9 10 86') : pass();
  expect(await rig.failedMessages(sqsEvent({ id: s3Event('inputs/file') }))).toEqual(failed);
  expect((await rig.bucket.answer('file'))?.answer).toBe(failed.length > 0 ? undefined : FIRST_RESULT.answer);
});

describe('one stalled attempt is retried', SLOW, () => {
  const halfBody = (response) =>
    response.writeHead(200, { 'content-length': 7, 'x-amz-checksum-crc32': 'AAAAAA==' }).write('1 1');

  test.each([
    ['a write', 'PUT', 'answer.json', () => {}, 1],
    ['a large write', 'PUT', 'answer.json', () => {}, 30_000],
    ['a read', 'GET', 'inputs/', () => {}, 1],
    ['a read, midway', 'GET', 'inputs/', halfBody, 1],
    ['a look at the upload', 'HEAD', 'inputs/', () => {}, 1],
  ])('for %s', async (_, method, key, stall, puzzles) => {
    const rig = await startRig(folder);
    await rig.bucket.put('inputs/file', '9 10 86\n'.repeat(puzzles));
    let attempts = 0;
    rig.intercept = (request, response, pass) =>
      request.method === method && request.url.includes(key) && attempts++ === 0 ? stall(response) : pass();
    expect(await rig.failedMessages(sqsEvent({ id: s3Event('inputs/file') }))).toEqual([]);
    const stored = await rig.bucket.answer('file');
    expect([attempts, stored.results?.at(-1) ?? stored]).toMatchObject([2, FIRST_RESULT]);
  });
});

/**
 * The SDK's idle limit is a socket's own timer, which no fake clock reaches. So the clock here is a second function whose
 * small write stalls: the result resolves once that has given up `count` attempts.
 */
async function startIdleClock() {
  const rig = await startRig(folder);
  const store = () => rig.invoke({ ...FIRST, store: true });
  await store();
  return async (count) => {
    const givenUp = Promise.withResolvers();
    let attempts = 0;
    rig.intercept = (request, response, pass) => {
      if (++attempts > count) return pass();
      request.resume();
      if (attempts === count) response.on('close', givenUp.resolve);
    };
    store();
    await givenUp.promise;
  };
}

/** Takes a step at each interval, until `done` resolves. */
async function trickle(intervalMs, step, done) {
  let isDone = false;
  done.then(() => {
    isDone = true;
  });
  for await (const _ of every(intervalMs)) {
    if (isDone) return;
    step();
  }
}

test('a transfer that is slow, but moving, is not cut off', SLOW, async () => {
  const [rig, idleLimits] = await Promise.all([startRig(folder), startIdleClock()]);
  const attempts = [];
  rig.intercept = async (request, response, pass) => {
    attempts.push(request.method);
    if (request.method === 'GET') {
      await trickle(100, () => response.write('\n'), idleLimits(1));
      response.end('1e9 1e9 1216294\n'.repeat(48_000));
    } else if (request.url.includes('answer.json')) {
      // A large write's limit is two of a small one's.
      await trickle(15, () => request.read(), idleLimits(2));
      await once(request.resume(), 'end');
      response.end();
    } else if (request.method === 'HEAD') response.end();
    else pass();
  };
  expect(await rig.failedMessages(sqsEvent({ id: s3Event('inputs/file') }))).toEqual([]);
  expect(attempts).toEqual(['GET', 'PUT', 'PUT', 'PUT', 'HEAD']);
});

test('a large write is given longer, since its end leaves the buffers unseen', SLOW, async () => {
  const [rig, idleLimits] = await Promise.all([startRig(folder), startIdleClock()]);
  let attempts = 0;
  rig.intercept = async (request, response, pass) => {
    if (!request.url.includes('answer.json')) return pass();
    attempts++;
    await once(request.resume(), 'end');
    await idleLimits(1);
    response.end();
  };
  expect(await rig.failedMessages(sqsEvent({ id: '9 10 86\n'.repeat(10_000) }))).toEqual([]);
  expect(attempts).toBe(1);
});

test.each([
  [403, 'AccessDenied'],
  [403, 'InvalidObjectState'],
  [404, 'NoSuchBucket'],
  [301, 'PermanentRedirect'],
])("S3's %i %s is logged, under the runId that the sender holds", async (status, code) => {
  rig.intercept = (_request, response) => failWith(response, status, code);
  const event = sqsEvent({ upload: s3BusEvent(`inputs/${code}+x.txt`), [`${code}-good`]: FIRST, [`${code}-bad`]: 'x' });
  expect(await rig.failedMessages(event)).toHaveLength(3);
  const causes = () => Object.fromEntries(logOf(code).map(({ runId, cause }) => [runId, cause?.split(':')[0]]));
  await expect.poll(causes).toEqual({ [`${code}+x.txt`]: code, [`${code}-good`]: code, [`${code}-bad`]: code });
});

test.each([
  [403, 'AccessDenied', 'it is gone, or the function may not read it'],
  [404, 'NoSuchKey', 'it is gone, or the function may not read it'],
  [500, 'InternalError', 'S3 failed'],
])('an upload that gets a %i %s is given back, and logged as such', async (status, code, reason) => {
  rig.intercept = (_request, response) => failWith(response, status, code);
  expect(await rig.failedMessages(sqsEvent({ id: s3Event(`inputs/${status}`) }))).toEqual(['id']);
  await expect.poll(() => logOf(status)).toMatchObject([{ error: expect.stringContaining(`was not read: ${reason}`) }]);
});

test.each([
  ['is reset', (request) => request.socket.resetAndDestroy(), 'the connection to S3 was reset'],
  ['is closed', (request) => request.socket.destroy(), 'the connection to S3 was reset'],
])('a connection that %s is not called a timeout', async (_, intercept, reason) => {
  rig.intercept = intercept;
  expect((await rig.invoke({ ...FIRST, store: true })).errorMessage).toContain(`the result was not stored: ${reason}.`);
});

test('when time runs short, the unfinished messages are reported and the finished ones are not', SLOW, async () => {
  const rig = await startRig(folder, { timeoutMs: 5000 });
  rig.intercept = (request, _response, pass) => request.url.includes('/first/') && pass();
  const waiting = Array.from({ length: 30 }, (_, at) => `m${at}`);
  const messages = Object.fromEntries(['first', ...waiting].map((id) => [id, FIRST]));
  expect(await rig.failedMessages(sqsEvent(messages))).toEqual(waiting);
});
