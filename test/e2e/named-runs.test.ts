import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { FIRST, FIRST_RESULT, SECOND } from '../support/cases.ts';
import { busEvent, httpEvent, s3Event, snsEvent, snsNotification, sqsEvent } from '../support/events.ts';
import { copyOfBundle } from '../support/folders.ts';
import { failWith, shareRig } from '../support/rig.ts';

const rig = await shareRig(copyOfBundle());
const runId = 'shop:ORD.50-a_b';
const NAMED = { ...FIRST, runId };
const post = (query, body) => rig.invoke(httpEvent('POST', `/solve?${query}`, body));
const send = (content) => rig.failedMessages(sqsEvent({ id: content }, { runId }));

/** The same request, by every way in. */
const WAYS = Object.entries({
  'a key in a message': sqsEvent({ id: NAMED }),
  'an SQS attribute': sqsEvent({ id: '9 10 86' }, { runId }),
  'both, if they agree': sqsEvent({ id: NAMED }, { runId }),
  'an SNS attribute': snsEvent('id', 'W,H,seed\r\n9,10,86', runId),
  'an SNS attribute in the queue': sqsEvent({ id: snsNotification('inner', FIRST, runId) }),
  "an event's id": sqsEvent({ id: busEvent(runId, FIRST) }),
  "a key in an event's detail": busEvent('given-by-eventbridge', NAMED),
  'a key beside that detail': sqsEvent({ id: { ...busEvent('other', FIRST), runId } }),
  'a query': httpEvent('POST', `/solve?store=true&runId=${runId}`, gzipSync('9 10 86')),
  'a query with the puzzle': httpEvent('POST', `/solve?store=true&runId=${runId}&W=9&H=10&seed=86`),
  'a key in a body': httpEvent('POST', '/solve', JSON.stringify({ store: true, ...NAMED }, null, 2)),
  'a direct invoke': { ...NAMED, store: true },
});

test.each(WAYS)('%s names a run', async (_, event) => {
  await rig.invoke(event);
  expect(await rig.bucket.keys()).toEqual([`runs/${runId}/answer.json`, `runs/${runId}/log.json`]);
  expect(await rig.bucket.answer(runId)).toEqual({ runId, ...FIRST_RESULT });
});

test('a repeat succeeds by any other way in, and rewrites nothing', async () => {
  const calls = rig.recordCalls();
  for (const [way, event] of WAYS) {
    const { statusCode = 200, batchItemFailures = [], errorType } = await rig.invoke(event);
    expect([statusCode, batchItemFailures, errorType], way).toEqual([200, [], undefined]);
  }
  expect(calls.slice(0, 2)).toEqual(['PUT log.json 200', 'PUT answer.json 200']);
  expect(calls.slice(2).filter((call) => /PUT .* 200/.test(call))).toEqual([]);
});

test('a repeat finishes a try that stopped halfway, which no other request may do', async () => {
  rig.intercept = (request, response, pass) => (request.url.includes('answer') ? failWith(response, 403) : pass());
  expect(await send(FIRST)).toEqual(['id']);
  const calls = rig.recordCalls();
  expect([await send(SECOND), await send(FIRST)]).toEqual([['id'], []]);
  expect(calls.filter((call) => /PUT .* 200/.test(call))).toEqual(['PUT answer.json 200']);
  expect(await rig.bucket.answer(runId)).toMatchObject(FIRST_RESULT);
});

test('another request is told that the runId is taken', async () => {
  await send({ order: 'A', ...FIRST });
  expect(await send({ seed: 86, H: 10, order: 'A', W: '9' })).toEqual([]);
  const stored = [await rig.bucket.answer(runId), await rig.bucket.log(runId)];
  const { statusCode, body } = await post(`store=true&runId=${runId}`, '1 1 1');
  expect(statusCode).toBe(409);
  expect(JSON.parse(body)).toMatchObject({ title: 'Conflict', runId, field: 'runId' });
  expect(JSON.parse(body)).not.toHaveProperty('answer');
  expect(await rig.invoke({ ...SECOND, runId, store: true })).toMatchObject({ errorType: 'RunIdConflict' });
  for (const other of [{ order: 'B', ...FIRST }, { item: 'A', ...FIRST }, [{ order: 'A', ...FIRST }], FIRST, 'x'])
    expect(await send(other)).toEqual(['id']);
  expect([await rig.bucket.answer(runId), await rig.bucket.log(runId)]).toEqual(stored);
});

test('the order of the keys in each item of a list makes no difference', async () => {
  const [a, b] = ['A', 'B'].map((order) => ({ order, ...FIRST }));
  expect([await send([a, b]), await send([a, { ...FIRST, order: 'B' }]), await send([b, a])]).toEqual([[], [], ['id']]);
});

test('a refusal is written once, and a mended request replaces it for good', async () => {
  const calls = rig.recordCalls();
  const [bad, mended] = [0, 9].map((W) => sqsEvent({ id: busEvent('ORD-60', { ...FIRST, W }) }));
  for (const event of [bad, bad]) expect(await rig.failedMessages(event)).toEqual(['id']);
  expect(await rig.bucket.answer('ORD-60')).toMatchObject({ status: 400, field: 'W' });
  expect([await rig.failedMessages(mended), await rig.failedMessages(bad)]).toEqual([[], ['id']]);
  expect(await rig.bucket.answer('ORD-60')).toEqual({ runId: 'ORD-60', ...FIRST_RESULT });
  expect(await rig.bucket.log('ORD-60')).toMatchObject({ status: 'solved' });
  expect(calls.filter((call) => call === 'PUT answer.json 200')).toHaveLength(2);
});

test('an answer stays when its log has expired first', async () => {
  await send(FIRST);
  await rig.bucket.delete(`runs/${runId}/log.json`);
  expect(await send(SECOND)).toEqual(['id']);
  expect(await rig.bucket.answer(runId)).toMatchObject(FIRST_RESULT);
});

test("a stored digest is this one, or a retry that spans a deploy would be another request's", async () => {
  await send([
    { order: 'A', ...FIRST },
    { xTolls: [1], yTolls: [2] },
  ]);
  expect(await rig.bucket.metadata(`runs/${runId}/log.json`)).toEqual({
    status: 'solved',
    origin: 'request',
    digest: '9e19777eb8dec24fe5d301850621060062b4846bb899094081d7ef3285112899',
  });
});

test('a call that stores nothing still answers under its name, and a refused one too', async () => {
  expect((await rig.invoke(httpEvent('GET', '/solve?W=9&H=10&seed=86&runId=a'))).headers['x-run-id']).toBe('a');
  expect(JSON.parse((await post('runId=b&store=true', '0 1 1')).body)).toMatchObject({ status: 400, runId: 'b' });
  expect(await rig.bucket.keys()).toEqual([]);
});

describe('a call that is refused for how it was sent is still answered under its name', () => {
  const named = JSON.stringify(NAMED);
  const damagedForm = httpEvent('POST', `/solve?runId=${runId}`, '--b');
  damagedForm.headers['content-type'] = 'multipart/form-data; boundary=b';

  test.each([
    ['format is "xml"', httpEvent('GET', `/solve?W=9&H=10&seed=86&format=xml&runId=${runId}`)],
    ['format is "xml"', httpEvent('POST', '/solve?format=xml&store=true', named)],
    ['a GET never stores', httpEvent('GET', `/solve?W=9&H=10&seed=86&store=true&runId=${runId}`)],
    ['W is given twice', httpEvent('GET', `/solve?W=9&W=8&H=10&seed=86&runId=${runId}`)],
    ['store is given twice', httpEvent('POST', '/solve?store=false&store=true', named)],
    ['both hold a puzzle', httpEvent('POST', '/solve?W=9&H=10&seed=86', named)],
    ['form is damaged', damagedForm],
  ])('%s (%#)', async (detail, event) => {
    const { body } = await rig.invoke(event);
    expect(JSON.parse(body)).toMatchObject({ status: 400, runId, detail: expect.stringContaining(detail) });
    expect(await rig.bucket.keys()).toEqual([]);
  });
});

test('a reply that is too large is refused under its name, which stays free for a smaller request', async () => {
  // A backslash takes two bytes in JSON, and four inside an HTTP reply.
  const puzzles = (count) => Array(count).fill({ note: '\\'.repeat(800_000), ...FIRST });
  const request = (count) => ({ puzzles: puzzles(count), runId, store: true, keepColumns: true });
  const errorMessage = expect.stringContaining('the kept columns would pass');
  expect(JSON.parse((await post('', JSON.stringify(request(2)))).body)).toMatchObject({
    status: 413,
    runId,
    detail: errorMessage,
  });
  expect(await rig.invoke(request(4))).toEqual({ errorType: 'InvalidRequest', errorMessage });
  expect(await rig.bucket.keys()).toEqual([]);
});

describe('an unusable name is refused, under the id of its message', () => {
  test.each(['', '.', '..', 'a/b', '../x', 'a b', 'é', 'x'.repeat(129), null, {}])('%j', async (name) => {
    const events = [
      sqsEvent({ key: { ...FIRST, runId: name }, event: busEvent(name, FIRST) }),
      sqsEvent({ attribute: FIRST }, { runId: name }),
      snsEvent('notice', FIRST, name),
    ];
    for (const event of events) await rig.invoke(event);
    const ids = ['attribute', 'event', 'key', 'notice'];
    for (const id of ids)
      expect(await rig.bucket.answer(id), id).toMatchObject({ status: 400, field: id === 'event' ? 'id' : 'runId' });
    expect(await rig.bucket.keys()).toHaveLength(2 * ids.length);
  });

  test('over HTTP, under the request id', async () => {
    const { body } = await post('store=true&runId=a/b', '9 10 86');
    expect(JSON.parse(body)).toMatchObject({ status: 400, field: 'runId', runId: 'request-id' });
  });
});

test.each([
  ['an attribute and a key', { ...FIRST, runId: 'other' }],
  ['two attributes', snsNotification('inner', FIRST, 'other')],
  ['one name for two messages', { Records: [FIRST, SECOND].flatMap((puzzle) => snsEvent('inner', puzzle).Records) }],
])('%s cannot both hold', async (_, content) => {
  expect(await send(content)).toEqual(['id']);
  expect(await rig.bucket.answer(runId)).toMatchObject({ status: 400, field: 'runId' });
  expect(await rig.bucket.keys()).toHaveLength(2);
});

test('an upload is named by its key, and a runId in it steers nothing', async () => {
  await rig.bucket.put('inputs/acme/a', JSON.stringify(NAMED));
  await rig.bucket.put(`inputs/${runId}`, JSON.stringify(NAMED));
  expect(await rig.failedMessages(sqsEvent({ id: s3Event('inputs/acme/a') }, { runId: 'other' }))).toEqual(['id']);
  expect(await rig.bucket.answer('acme/a')).toMatchObject({ status: 400, field: 'runId', runId: 'acme/a' });
  expect(await rig.bucket.keys()).toHaveLength(2 + 3);
  expect(await rig.failedMessages(sqsEvent({ id: s3Event(`inputs/${runId}`) }))).toEqual([]);
});

test("a call does not replace an upload's result", async () => {
  await rig.bucket.put(`inputs/${runId}`, 'x');
  await rig.invoke(s3Event(`inputs/${runId}`));
  const errorMessage = expect.stringContaining('belongs to an upload');
  expect(await rig.invoke({ ...NAMED, store: true })).toEqual({ errorType: 'RunIdConflict', errorMessage });
});

test('a message keeps its own keys unasked, and a call when it asks', async () => {
  const text = '{"order": 1234567890123456789, "W": 9, "H": 10, "seed": 86}';
  const kept = { tables: [{ columns: ['order', 'W', 'H', 'seed'] }], table: 0, ...FIRST_RESULT };
  const cells = ['1234567890123456789', '9', '10', '86'];
  const wrapped = `{"detail-type": "Solve Requested", "id": "wrapped", "detail": ${text}}`;
  expect(await rig.failedMessages(sqsEvent({ plain: text, wrapped }))).toEqual([]);
  for (const id of ['plain', 'wrapped']) expect(await rig.bucket.answer(id)).toEqual({ runId: id, ...kept, cells });
  expect((await rig.bucket.log('wrapped')).input).toContain('1234567890123456789');

  const order = { order: cells[0], ...FIRST };
  expect(await rig.invoke(order)).toEqual({ runId: 'request-id', ...FIRST_RESULT });
  expect(await rig.invoke({ ...order, keepColumns: true })).toEqual({ runId: 'request-id', ...kept, cells });
  expect(await rig.invoke({ Items: [order], BatchInput: { keepColumns: true } })).toMatchObject({
    results: [{ cells }],
  });
  expect(JSON.parse((await post('keepColumns=true', text)).body)).toMatchObject({ cells });
});
