import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { MAX_BYTES } from '../../functions/contract/limits.ts';
import { BUCKET, clientConfig } from '../../local/settings.ts';
import { openBucket } from '../support/bucket.ts';
import { FIRST_RESULT } from '../support/cases.ts';
import { startLocalStack } from '../support/local-stack.ts';
import { SLOW } from '../support/slow.ts';

// Multipart forms, and what the web page does with them. How the page looks and behaves is tested in test/browser/.

const { apiUrl, emulator } = await startLocalStack();
const bucket = openBucket(clientConfig(emulator.endpoint), BUCKET);

const post = (path, body, headers) => fetch(apiUrl + path, { method: 'POST', body, headers });
const file = (content) => new File([content], 'puzzles.csv');
function form(...parts) {
  const data = new FormData();
  for (const part of parts) data.append(...part);
  return data;
}

describe('a multipart form', () => {
  test.each([
    ['a file', form(['any', file(Buffer.from('\ufeff9 10 86\r\n', 'utf16le'))], ['note', '1 2 3'])],
    ['a packed file', form(['file', file(gzipSync('9 10 86'))])],
    ['fields, and no file chosen', form(['W', '9'], ['h', '10'], ['seed', '86'], ['file', file('')], ['note', 'x'])],
    ['text in a field', form(['data', 'W,H,seed\n9,10,86'])],
  ])('with %s is solved', async (_, body) =>
    expect(await (await post('/solve', body)).json()).toEqual({ runId: expect.any(String), ...FIRST_RESULT }),
  );

  test('may hold store and format beside the file', async () => {
    const response = await post('/solve', form(['file', file('9 10 86')], ['store', 'true'], ['format', 'text']));
    expect(await response.text()).toBe('28207999\n');
    expect(await bucket.log(response.headers.get('x-run-id'))).toMatchObject({ input: '9 10 86' });
  });

  test.each([
    [form(['a', file('9 10 86')], ['b', file('1 1 1')]), 'several files'],
    [form(['a', file('9 10 86')], ['puzzles', '1 1 1']), 'several files'],
    [form(['a', file('9 10 86')], ['W', '1']), 'both hold a puzzle'],
    [form(['a', file('')]), 'the input is empty'],
  ])('is refused (%#)', async (body, detail) => {
    const problem = await (await post('/solve', body)).json();
    expect(problem).toMatchObject({ status: 400, detail: expect.stringContaining(detail) });
  });

  const part = '--b\r\ncontent-disposition: form-data; name="a"\r\n\r\nW,H,seed\r\n9,10,86';
  const whole = `${part}\r\n--b--\r\n`;

  test.each([whole, gzipSync(whole)])('is split at the boundary that its Content-Type names (%#)', async (body) => {
    const response = await post('/solve', body, { 'content-type': 'Multipart/Form-Data; boundary=b' });
    expect(await response.json()).toMatchObject(FIRST_RESULT);
  });

  test.each([
    ['is cut short', part, 'multipart/form-data; boundary=b'],
    ['has no boundary in its Content-Type', whole, 'multipart/form-data'],
    ['has another boundary there', whole, 'multipart/form-data; boundary=c'],
  ])('that %s is refused', async (_, body, type) => {
    const problem = await (await post('/solve', body, { 'content-type': type })).json();
    expect(problem).toMatchObject({ status: 400, detail: expect.stringMatching(/cut short.*boundary/) });
  });
});

describe('the page', () => {
  const csvIn = (page) => Buffer.from(/href="data:[^,]*,([^"]*)"/.exec(page)[1], 'base64').toString();

  test('returns a CSV file with commas for as=csv', async () => {
    const body = form(['file', file('id;W;H;seed\na;9;10;86')], ['keepColumns', 'true'], ['as', 'csv']);
    const response = await post('/', body);
    expect(response.headers.get('content-disposition')).toBe('attachment; filename="answers.csv"');
    expect(await response.text()).toBe('id,W,H,seed,answer\na,9,10,86,28207999\n');
  });

  test('gives advice that a browser can take, for a file that is not UTF-8', async () => {
    const latin1 = file(Buffer.from('id,W,H,seed\ncafé,9,10,86', 'latin1'));
    const page = await (await post('/?keepColumns=true', form(['file', latin1]))).text();
    expect([page.includes('CSV UTF-8'), page.includes('--encoding')]).toEqual([true, false]);
  });

  test.each([
    ['&', 4000],
    ['€', 1300],
    ['\u0001', 4000],
    ['\\', 4000],
  ])('shows the rows of %j that fit a reply, and its CSV has them all', SLOW, async (character, length) => {
    const row = `a${character.repeat(length)},9,10,86`;
    const response = await post('/?keepColumns=true', form(['file', file(`id,W,H,seed\n${`${row}\n`.repeat(1000)}`)]));
    const page = await response.text();
    expect(response.status).toBe(200);
    expect(Buffer.byteLength(JSON.stringify(page))).toBeGreaterThan(MAX_BYTES - 100_000);
    expect(page).toContain(`room for only ${page.split('>28207999<').length - 1} of them`);
    expect(csvIn(page).endsWith(`id,W,H,seed,answer\n${`${row},28207999\n`.repeat(1000)}`)).toBe(true);
  });

  test('shows the start of a huge cell, and its CSV has all of it', SLOW, async () => {
    const cell = '&'.repeat(1_000_000);
    const page = await (await post('/?keepColumns=true', `id,W,H,seed\n${`${cell},9,10,86\n`.repeat(4)}`)).text();
    expect(page.split(`<td>${'&#38;'.repeat(1000)}…<td>9`)).toHaveLength(5);
    expect(csvIn(page) === `id,W,H,seed,answer\n${`${cell},9,10,86,28207999\n`.repeat(4)}`).toBe(true);
  });

  test('refuses a table whose CSV it cannot carry, and says what to do', SLOW, async () => {
    const table = `id,W,H,seed\n${`${'&'.repeat(6000)},9,10,86\n`.repeat(1000)}`;
    const body = (keepColumns) => form(['file', file(gzipSync(table))], ['keepColumns', keepColumns]);
    const response = await post('/', body('true'));
    expect([response.status, await response.text()]).toEqual([413, expect.stringContaining('untick')]);
    expect((await post('/', body('false'))).status).toBe(200);
  });

  test('leaves out pasted text that would not fit once it is escaped', async () => {
    const response = await post('/', `9 10 x\n${`${'&'.repeat(1000)}\n`.repeat(1500)}`);
    expect([response.status, await response.text()]).toEqual([400, expect.stringContaining('line 1: seed is')]);
  });
});
