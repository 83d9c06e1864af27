import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { BUCKET, functionEnvironment, HOST } from '../../local/settings.ts';
import { FIRST } from '../support/cases.ts';
import { writeCertificate } from '../support/certificate.ts';
import { s3Event, sqsEvent } from '../support/events.ts';
import { copyOfBundle, temporaryFolder } from '../support/folders.ts';
import { startInstance } from '../support/instance.ts';
import { SLOW } from '../support/slow.ts';

// Lambda freezes an instance between calls, and drops its idle connections without telling it.

const folder = copyOfBundle();
const work = temporaryFolder();
/** Longer than the function trusts an idle connection. */
const PAUSE_MS = 4300;
const FOUR_MESSAGES = sqsEvent({ a: FIRST, b: FIRST, c: FIRST, d: FIRST });
const DONE = { batchItemFailures: [] };

/** An instance, and an S3 that counts its connections, and the requests that come on one that it has dropped. */
async function start(protocol) {
  const s3 = { open: new Set(), dropped: new Set(), connections: 0, onDropped: 0, hold: async () => {} };
  async function serve(request, response) {
    if (s3.dropped.has(request.socket)) {
      s3.onDropped++;
      return request.socket.destroy();
    }
    if (!s3.open.has(request.socket)) s3.connections++;
    s3.open.add(request.socket);
    await once(request.resume(), 'end');
    await s3.hold(request, response);
    // Without a length, the client would close the connection after a HEAD.
    if (request.method === 'HEAD') response.setHeader('content-length', 7);
    response.end(request.method === 'GET' ? '9 10 86' : '');
  }
  const files = protocol === 'https' ? writeCertificate(work) : undefined;
  const server = files
    ? createTlsServer({ cert: readFileSync(files.cert), key: readFileSync(files.key) }, serve)
    : createServer(serve);
  server.keepAliveTimeout = 0;
  await once(server.listen(0, HOST), 'listening');
  onTestFinished(() => server.close().closeAllConnections());

  const environment = functionEnvironment(`${protocol}://${HOST}:${server.address().port}`, BUCKET);
  const instance = startInstance(folder, { ...environment, NODE_EXTRA_CA_CERTS: files?.cert });

  /** Holds each first write until all four have come, so that the pool is left with four connections. */
  async function fillPool() {
    const { promise, resolve } = Promise.withResolvers();
    s3.hold = () => (s3.open.size >= 4 ? resolve() : promise);
    expect(await instance.invoke(FOUR_MESSAGES)).toEqual(DONE);
  }
  return { s3, instance, fillPool };
}

describe('after a freeze, the first attempt uses a live connection', SLOW, () => {
  test.each([
    ['https', 'a write', sqsEvent({ id: FIRST })],
    ['https', 'a read', sqsEvent({ id: s3Event('inputs/file') })],
    ['https', 'a large write', sqsEvent({ id: '9 10 86\n'.repeat(10_000) })],
    ['http', 'a write', sqsEvent({ id: FIRST })],
  ])('over %s, for %s', async (protocol, _, event) => {
    const { s3, instance, fillPool } = await start(protocol);
    await fillPool();
    expect(await instance.invoke(event)).toEqual(DONE);
    instance.signal('SIGSTOP');
    s3.dropped = new Set(s3.open);
    await sleep(PAUSE_MS);
    const reply = instance.invoke(event);
    instance.signal('SIGCONT');
    expect([await reply, s3.onDropped]).toEqual([DONE, 0]);
  });
});

test('connections that sat idle while one was in use are not trusted either', SLOW, async () => {
  const { s3, instance, fillPool } = await start('http');
  await fillPool();
  const inUse = new Set();
  s3.hold = ({ socket }) => inUse.add(socket);
  for (const end = Date.now() + PAUSE_MS; Date.now() < end; await sleep(200))
    await instance.invoke(sqsEvent({ id: FIRST }));
  s3.dropped = s3.open.difference(inUse);
  expect([await instance.invoke(FOUR_MESSAGES), s3.dropped.size, s3.onDropped]).toEqual([DONE, 3, 0]);
});

test('a call that is under way is not cut, however long it takes', SLOW, async () => {
  const { s3, instance } = await start('http');
  let slowWrites = 0;
  s3.hold = async ({ url }, response) => {
    const isSlow = url.includes('/slow/log.json');
    if (isSlow) slowWrites++;
    if (!isSlow && !url.includes('/first/log.json')) return;
    // Both replies keep moving. The first message ends sooner, and the one after it starts while the slow write goes on.
    for (const end = Date.now() + PAUSE_MS + (isSlow ? 1000 : 0); Date.now() < end; await sleep(100))
      response.write(' ');
  };
  const twoRuns = {
    Records: ['first', 'next'].map((MessageId) => ({ EventSource: 'aws:sns', Sns: { MessageId, Message: '9 10 86' } })),
  };
  expect([await instance.invoke(sqsEvent({ slow: FIRST, other: twoRuns })), slowWrites]).toEqual([DONE, 1]);
});

test('calls in a row share one connection', async () => {
  const { s3, instance } = await start('http');
  for (const content of [FIRST, s3Event('inputs/file'), FIRST])
    expect(await instance.invoke(sqsEvent({ id: content }))).toEqual(DONE);
  expect(s3.connections).toBe(1);
});
