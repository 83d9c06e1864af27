import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { MAX_BYTES } from '../../functions/contract/limits.ts';
import { BUCKET, clientConfig } from '../../local/settings.ts';
import { openBucket } from '../support/bucket.ts';
import { FIRST, FIRST_RESULT, LISTED_CASES, SECOND_ANSWER, SEEDED_CASES, winding } from '../support/cases.ts';
import { sqsEvent } from '../support/events.ts';
import { startLocalStack } from '../support/local-stack.ts';
import { SLOW } from '../support/slow.ts';

const { apiUrl, emulator } = await startLocalStack();
const bucket = openBucket(clientConfig(emulator.endpoint), BUCKET);
const QUERY = 'W=9&H=10&seed=86';
const runId = expect.any(String);

const post = (body, query = '', headers = {}) => fetch(`${apiUrl}/solve${query}`, { method: 'POST', body, headers });
const postJson = async (value) => (await post(JSON.stringify(value))).json();

test('the bundle gives every known answer', async () => {
  const seeded = await post(SEEDED_CASES.map((row) => row.slice(0, 3).join(' ')).join('\n'), '?format=text');
  expect(await seeded.text()).toBe(SEEDED_CASES.map((row) => `${row[3]}\n`).join(''));
  const { results } = await postJson(LISTED_CASES);
  expect(results.map(({ answer }) => answer)).toEqual(LISTED_CASES.map(({ answer }) => answer));
  expect(results[1]).toEqual({ W: 2, H: 2, answer: 16, route: expect.any(Array) });
});

describe.each(['application/json', 'text/plain', 'application/x-www-form-urlencoded', 'image/png'])('as %s', (type) => {
  test.each(['9 10 86', QUERY, JSON.stringify(FIRST)])('the body %s is read by its content', async (body) => {
    expect(await (await post(body, '', { 'content-type': type })).json()).toEqual({ runId, ...FIRST_RESULT });
  });
});

test('UTF-16 is read from a binary body', async () => {
  const response = await post(Buffer.from('\ufeff9 10 86\r\n', 'utf16le'), '', {
    'content-type': 'application/octet-stream',
  });
  expect(await response.json()).toEqual({ runId, ...FIRST_RESULT });
});

test('a batch gets results in order, even a batch of one', async () => {
  expect(await postJson([FIRST])).toEqual({ runId, results: [FIRST_RESULT] });
  const { results } = await (await post('173838 165316 1734334\n9 10 86')).json();
  expect(results).toMatchObject([{ answer: SECOND_ANSWER }, FIRST_RESULT]);
});

test('a POST with no body takes its puzzle from the query', async () => {
  expect(await (await post(undefined, `?${QUERY}`)).json()).toMatchObject(FIRST_RESULT);
});

test('CSV has a header and a row for each puzzle, with no seed for listed tolls', async () => {
  const response = await post(JSON.stringify([FIRST, LISTED_CASES[1]]), '?format=csv');
  expect(await response.text()).toBe('W,H,seed,answer\n9,10,86,28207999\n2,2,,16\n');
});

test('a gzip body is solved, and logged as the text that it holds', async () => {
  const headers = { 'content-type': 'text/plain', 'content-encoding': 'gzip' };
  const reply = await (await post(gzipSync('9 10 86'), '?store=true', headers)).json();
  expect(reply).toMatchObject(FIRST_RESULT);
  expect(await bucket.log(reply.runId)).toMatchObject({ input: '9 10 86', inputTruncated: false });
});

test("a log's excerpt does not end in half a character", async () => {
  const start = '9 10 86 #'.padEnd(4095);
  const reply = await (await post(`${start}😀`, '?store=true')).json();
  expect(await bucket.log(reply.runId)).toMatchObject({ input: `${start}\ufffd`, inputTruncated: true });
});

test.each(['/', `/solve?${QUERY}&format=svg`])('HEAD %s shows that a browser may run nothing in it', async (path) => {
  const { status, headers } = await fetch(apiUrl + path, { method: 'HEAD' });
  expect([status, headers.get('x-content-type-options')]).toEqual([200, 'nosniff']);
  expect(headers.get('content-security-policy')).toContain("default-src 'none'");
});

test('only what asks to be stored is stored', async () => {
  expect(await bucket.answer((await postJson(FIRST)).runId)).toBeUndefined();
  const { stored: _, ...reply } = await postJson({ puzzles: [FIRST], store: true });
  expect(await bucket.answer(reply.runId)).toEqual(reply);
});

test.each([
  ['', '*/*', 'application/json'],
  ['', 'text/plain', 'text/plain; charset=utf-8'],
  ['', 'text/plain, */*', 'text/plain; charset=utf-8'],
  ['', 'application/json, text/plain, */*', 'application/json'],
  ['', 'text/html,application/xml;q=0.9,*/*;q=0.8', 'application/json'],
  ['', 'image/webp,image/*,*/*;q=0.8', 'image/svg+xml'],
  ['', 'application/json;q=0.5, TEXT/*;q=0.6', 'text/plain; charset=utf-8'],
  ['', 'text/csv', 'text/csv; charset=utf-8'],
  ['', 'text/*, text/csv', 'text/csv; charset=utf-8'],
  ['', 'text/plain;q=0', 'application/json'],
  ['&format=SVG', 'text/plain', 'image/svg+xml'],
])('%j with Accept %s gives %s', async (query, accept, type) => {
  const { headers } = await fetch(`${apiUrl}/solve?${QUERY}${query}`, { headers: { accept } });
  expect([headers.get('content-type'), headers.get('vary')]).toEqual([type, 'accept']);
});

test.each([
  ['GET', '/solve', undefined, 400, 'W is missing'],
  ['GET', `/solve?${QUERY}&store=true`, undefined, 400, 'a GET never stores'],
  ['GET', `/solve?${QUERY}&seed=87`, undefined, 400, 'seed is given twice'],
  ['GET', `/solve?${QUERY}&format=xml`, undefined, 400, 'format is "xml"; it must be json, text, csv or svg'],
  ['GET', '/solve?W=%ff&H=%', undefined, 400, 'W is'],
  ['POST', '/solve', undefined, 400, 'the input is empty'],
  ['POST', `/solve?${QUERY}`, '1 1 1', 400, 'the query and the body both hold a puzzle'],
  ['POST', '/solve?store=true', `${QUERY}&store=false`, 400, 'store is given twice'],
  ['POST', '/solve?format=svg', '1 1 1\n2 2 2', 400, 'svg draws one puzzle'],
  ['POST', '/solve', JSON.stringify(sqsEvent({ id: FIRST })), 400, 'W is missing'],
  ['POST', '/solve', '1 1 1\n'.repeat(1001), 400, 'the limit is 1000'],
  ['POST', '/solve', ' '.repeat(MAX_BYTES + 1), 413, 'the limit is 6 MB'],
  ['POST', '/solve', ' '.repeat(2 * MAX_BYTES), 413, 'the limit is 6 MB'],
  ['GET', '/nowhere', undefined, 404, 'there is nothing at "/nowhere"'],
  ['PUT', '/solve', '9 10 86', 405, '/solve takes GET, POST'],
])('%s %s is refused (%#)', async (method, path, body, status, detail) => {
  const response = await fetch(apiUrl + path, { method, body });
  expect([response.status, response.headers.get('content-type')]).toEqual([status, 'application/problem+json']);
  expect(response.headers.get('allow')).toBe(status === 405 ? 'GET, POST' : null);
  expect(await response.json()).toMatchObject({ status, detail: expect.stringContaining(detail), runId });
});

describe('the largest requests', SLOW, () => {
  const allTolls = [winding(89_000), winding(89_000), winding(22_000)];

  test('400,000 tolls that turn at every road fit a reply', async () => {
    const response = await post(JSON.stringify(allTolls));
    const body = await response.text();
    expect(JSON.parse(body).results.flatMap(({ route }) => route).length).toBeGreaterThan(399_000);
    expect(JSON.stringify(body).length).toBeLessThan(MAX_BYTES);
  });

  test('with a full batch of winding seeded puzzles on top, they are refused, not cut off', async () => {
    const seeded = Array(997).fill({ W: 998417922, H: 998250056, seed: 1125274 });
    const response = await post(JSON.stringify([...allTolls, ...seeded]));
    expect(response.status).toBe(413);
    expect((await response.json()).detail).toContain('split the batch');
  });
});
