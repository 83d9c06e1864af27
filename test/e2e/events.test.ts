import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { MAX_BYTES } from '../../functions/contract/limits.ts';
import { FIRST, FIRST_RESULT, winding } from '../support/cases.ts';
import { busEvent, s3BusEvent, s3Event, snsEvent, snsNotification, sqsEvent } from '../support/events.ts';
import { copyOfBundle } from '../support/folders.ts';
import { failWith, shareRig, startRig } from '../support/rig.ts';
import { SLOW } from '../support/slow.ts';

const folder = copyOfBundle();
const rig = await shareRig(folder);

test('each kind of event, direct or nested, is stored under the id that its sender holds', async () => {
  for (const key of ['a b.txt', 'nested', 'c+d%20']) await rig.bucket.put(`inputs/${key}`, '9 10 86');
  for (const [event, runId, trigger] of [
    [sqsEvent({ message: '9 10 86' }), 'message', 'sqs'],
    [snsEvent('notice', FIRST), 'notice', 'sns'],
    [busEvent('event', FIRST), 'event', 'eventbridge'],
    [s3Event('inputs/a+b.txt'), 'a b.txt', 's3'],
    [sqsEvent({ outer: snsNotification('middle', s3Event('inputs/nested')) }), 'nested', 's3'],
    [s3BusEvent('inputs/c+d%20'), 'c+d%20', 's3'],
  ]) {
    expect(await rig.invoke(event)).not.toHaveProperty('errorType');
    const upload = trigger === 's3' ? { etag: expect.any(String) } : undefined;
    expect(await rig.bucket.answer(runId)).toEqual({ runId, upload, ...FIRST_RESULT });
    expect(await rig.bucket.log(runId)).toMatchObject({ runId, trigger, status: 'solved', requestId: 'request-id' });
  }
  expect(await rig.bucket.keys()).toHaveLength(3 + 3 * 3 + 3 * 2);
});

test('an event for a+b never answers the upload "a b"', async () => {
  await rig.bucket.put('inputs/a b', '9 10 86');
  expect(await rig.failedMessages(sqsEvent({ id: s3BusEvent('inputs/a+b') }))).toEqual(['id']);
  expect(await rig.bucket.keys()).toEqual(['inputs/a b']);
});

test("a message's log holds its text as it was sent, and a packed upload is unpacked", async () => {
  const text = '{ "seed": 86.0, "W": 9, "H": 10 }';
  await rig.bucket.put('inputs/a.gz', gzipSync('9 10 86'));
  expect(await rig.failedMessages(sqsEvent({ text, upload: s3Event('inputs/a.gz') }))).toEqual([]);
  expect(await rig.bucket.log('text')).toMatchObject({ input: text });
  expect(await rig.bucket.answer('a.gz')).toMatchObject(FIRST_RESULT);
});

test('large requests take turns, each stored before the next begins, and small ones do not wait', async () => {
  const writes = [];
  const smallIsStored = Promise.withResolvers();
  rig.intercept = async (request, _response, pass) => {
    const [, runId, file] = /runs\/(\w+)\/(\w+)/.exec(request.url);
    if (runId !== 'small') writes.push(runId);
    else if (file === 'answer') smallIsStored.resolve();
    if (runId === 'many') await smallIsStored.promise;
    pass();
  };
  const event = sqsEvent({
    many: '9 10 86\n'.repeat(1001),
    listed: winding(20_001),
    more: '1 1 1\n'.repeat(1001),
    small: FIRST,
  });
  expect(await rig.failedMessages(event)).toEqual([]);
  expect(writes).toEqual(['many', 'many', 'listed', 'listed', 'more', 'more']);
});

test('a batch reports only its failures, and stores each refusal', async () => {
  const event = sqsEvent({ good: FIRST, bad: '9 10 x', quiet: { ...FIRST, store: false }, skip: s3Event('runs/x') });
  expect(await rig.failedMessages(event)).toEqual(['bad']);
  const detail = expect.stringContaining('line 1: seed is "x"');
  expect(await rig.bucket.answer('bad')).toMatchObject({ runId: 'bad', status: 400, detail });
  expect(await rig.bucket.log('bad')).toMatchObject({ status: 'refused', input: '9 10 x', error: detail });
  expect(await rig.bucket.keys()).toHaveLength(4);
});

test('a refused event that says store: false writes nothing, and still fails', async () => {
  const bad = { W: 0, H: 10, seed: 86, store: false };
  await rig.bucket.put('inputs/packed', gzipSync(JSON.stringify(bad)));
  const messages = {
    plain: bad,
    asText: JSON.stringify(JSON.stringify({ ...bad, store: 'FALSE' })),
    besideBatch: { puzzles: [[0, 1, 1]], Store: false },
    inLaterItem: [[0, 1, 1], { ...FIRST, store: false }],
    besideDetail: { ...busEvent('a b', FIRST), store: false },
    inBatchInput: { Items: [{ W: 0 }], BatchInput: { store: false } },
    inLaterLine: `{"W": 0}\n${JSON.stringify(bad)}`,
    unusableId: busEvent('a b', snsNotification('inside', { ...FIRST, store: false })),
    named: 'W=0 H=10 seed=86 store=false',
    both: { puzzles: [{ ...FIRST, store: true }], store: false },
    noPuzzle: { note: 'private', store: false },
    nested: snsNotification('inner', bad),
    upload: s3Event('inputs/packed'),
  };
  expect(await rig.failedMessages(sqsEvent(messages))).toEqual(Object.keys(messages));
  expect(await rig.bucket.keys()).toEqual(['inputs/packed']);

  await rig.invoke(sqsEvent({ own: { W: 0, shop: { store: false } } }));
  expect(await rig.bucket.answer('own')).toMatchObject({ status: 400 });
});

const PRIVATE = { ...FIRST, note: 'private', store: false };

test.each([
  ['JSON that cannot be read', JSON.stringify(PRIVATE).replace(',', ',,')],
  [
    'an envelope that is not opened',
    Array(5)
      .fill('id')
      .reduce((inner, id) => snsNotification(id, inner), PRIVATE),
  ],
])('%s may have said store: false, so its refusal is stored without it', async (_, content) => {
  expect(await rig.failedMessages(sqsEvent({ id: content }))).toEqual(['id']);
  const stored = [await rig.bucket.answer('id'), await rig.bucket.log('id')];
  expect(stored).toMatchObject([{ status: 400 }, { input: '', inputTruncated: true }]);
  expect(JSON.stringify(stored)).not.toContain('private');
});

test('with deadLetterRefusals off, a refusal is final only if it was stored', async () => {
  const rig = await startRig(folder, { environment: { DEAD_LETTER_REFUSALS: 'false' } });
  rig.intercept = (request, response, pass) => (request.url.includes('denied') ? failWith(response, 403) : pass());
  await rig.bucket.put('inputs/typo', '9 ten 86');
  const messages = { bad: 'x', upload: s3Event('inputs/typo'), quiet: { W: 0, store: false }, denied: 'x' };
  expect(await rig.failedMessages(sqsEvent(messages))).toEqual(['quiet', 'denied']);
  expect(await rig.bucket.answer('typo')).toMatchObject({ status: 400 });
  expect(await rig.failedMessages(sqsEvent({ bad: 'x', next: FIRST }, { queue: 'queue.fifo' }))).toEqual([]);
  expect(await rig.failedMessages(sqsEvent({ bad: 'y', next: '1 1 1' }))).toEqual(['bad', 'next']);
  expect(await rig.invoke(snsEvent('direct', 'x'))).toMatchObject({ runs: [{ runId: 'direct' }] });
  expect(await rig.invoke({ W: 0, store: true })).toMatchObject({ errorType: 'InvalidRequest' });
});

test('a FIFO batch stops at its first failure', async () => {
  expect(await rig.failedMessages(sqsEvent({ a: FIRST, b: 'bad', c: FIRST }, { queue: 'queue.fifo' }))).toEqual([
    'b',
    'c',
  ]);
  expect(await rig.bucket.answer('a')).toMatchObject(FIRST_RESULT);
  expect(await rig.bucket.answer('c')).toBeUndefined();
});

test('a standard batch overlaps its writes, ten messages at a time', async () => {
  const held = [];
  const files = [];
  rig.intercept = (request, _response, pass) => {
    files.push(/(\w+)\.json/.exec(request.url)[1]);
    if (held.push(pass) === 10) for (const release of held.splice(0)) release();
  };
  const messages = Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`m${at}`, FIRST]));
  expect(await rig.failedMessages(sqsEvent(messages))).toEqual([]);
  expect(files).toEqual(['log', 'answer', 'log', 'answer'].flatMap((file) => Array(10).fill(file)));
});

test('a direct event runs all its records, then throws so that Lambda retries', async () => {
  await rig.bucket.put('inputs/bad', 'nonsense');
  await rig.bucket.put('inputs/good', '9 10 86');
  expect(await rig.invoke(s3Event(['inputs/bad', 'inputs/good']))).toMatchObject({ errorType: 'InvalidRequest' });
  expect(await rig.bucket.answer('good')).toMatchObject(FIRST_RESULT);
});

test('a refused upload replaces the older answer; one that is gone leaves it', async () => {
  const event = sqsEvent({ id: s3Event('inputs/file') });
  await rig.bucket.put('runs/file/answer.json', '{"answer": 1}');
  expect(await rig.failedMessages(event)).toEqual(['id']);
  expect(await rig.bucket.answer('file')).toEqual({ answer: 1 });

  await rig.bucket.put('inputs/file', '9 10 86'.padEnd(MAX_BYTES + 1));
  expect(await rig.failedMessages(event)).toEqual(['id']);
  expect(await rig.bucket.answer('file')).toMatchObject({
    status: 413,
    detail: expect.stringMatching(/6 MB.*--bucket/),
  });
});

test('an upload may hold 50,000 puzzles, and no more', SLOW, async () => {
  const lines = (count) => Array.from({ length: count }, (_, seed) => `1000000000 1000000000 ${seed}\n`).join('');
  await rig.bucket.put('inputs/full', lines(50_000));
  await rig.bucket.put('inputs/over', lines(50_001));
  expect(await rig.failedMessages(sqsEvent({ a: s3Event('inputs/full'), b: s3Event('inputs/over') }))).toEqual(['b']);
  const { results } = await rig.bucket.answer('full');
  expect([results.length, results[86].answer]).toEqual([50_000, 2097167560748921]);
  expect(await rig.bucket.log('full')).toMatchObject({ input: lines(200).slice(0, 4096), inputTruncated: true });
  expect((await rig.bucket.answer('over')).detail).toMatch(/the limit is 50000.*--bucket/);
});

test('a message of 1 MiB is solved, and one nested too deeply to write out is still refused', async () => {
  const deep = `{"detail-type":"Solve Requested","id":"deep","detail":${'['.repeat(400_000)}${']'.repeat(400_000)}}`;
  expect(await rig.failedMessages(sqsEvent({ long: '9 10 86'.padStart(1024 * 1024), deep }))).toEqual(['deep']);
  expect(await rig.bucket.answer('long')).toMatchObject(FIRST_RESULT);
  expect(await rig.bucket.answer('deep')).toMatchObject({ status: 400 });
});
