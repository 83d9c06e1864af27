import { describe, expect, test } from 'vitest';
import { MAX_BYTES } from '../../functions/contract/limits.ts';
import { BUCKET, clientConfig } from '../../local/settings.ts';
import { openBucket } from '../support/bucket.ts';
import { FIRST_RESULT } from '../support/cases.ts';
import { runCommand } from '../support/command.ts';
import { startLocalStack } from '../support/local-stack.ts';

const { apiUrl, emulator } = await startLocalStack();
const bucket = openBucket(clientConfig(emulator.endpoint), BUCKET);

const TABLE = 'id;Seed;W;H;note\n"#2, north";86;9,0;10;"a ""b""\nc"\nb;5;3;4\n';
const COLUMNS = ['id', 'Seed', 'W', 'H', 'note'];
const RESULTS = [
  { ...FIRST_RESULT, table: 0, cells: ['#2, north', '86', '9', '10', 'a "b"\nc'] },
  expect.objectContaining({ answer: 8035310, table: 0, cells: ['b', '5', '3', '4'] }),
];
const TWO_TABLES = 'id,W,H,seed\na,9,10,86\nW,H,seed,note\n3,4,5,b\n';

const post = (body, query, headers) => fetch(`${apiUrl}/solve?${query}`, { method: 'POST', body, headers });

async function byHttp(input, format) {
  // `text()` would drop a byte-order mark.
  return Buffer.from(await (await post(input, `format=${format}&keepColumns=true`)).arrayBuffer()).toString();
}

async function byCli(input, format, ...flags) {
  const { stdout, stderr } = await runCommand(['--keep-columns', '--format', format, ...flags], { input });
  return stdout + stderr;
}

describe.each([
  ['HTTP', byHttp],
  ['the CLI', byCli],
  ['the CLI through the API', (input, format) => byCli(input, format, '--url', apiUrl, '--no-sign-request')],
])('by %s', (_, ask) => {
  test.each([
    [TABLE, 'id,Seed,W,H,note,answer\n"#2, north",86,9,10,"a ""b""\nc",28207999\nb,5,3,4,,8035310\n'],
    ['| id | W | H | seed |\n|--|--|--|--|\n| a b | 9 | 10 | 86 |', 'id,W,H,seed,answer\na b,9,10,86,28207999\n'],
    ['id W H seed\na 9 10 86\nid,W,H,seed\nb,3,4,5', 'id,W,H,seed,answer\na,9,10,86,28207999\nb,3,4,5,8035310\n'],
    [TWO_TABLES, 'id,W,H,seed,note,answer\na,9,10,86,,28207999\n,3,4,5,b,8035310\n'],
    ['[{"order":"A-1","W":9,"H":10,"seed":86}]', 'order,W,H,seed,answer\nA-1,9,10,86,28207999\n'],
    [Buffer.from('\ufeffW,H,seed,é\n9,10,86,€', 'utf16le'), '\ufeffW,H,seed,é,answer\n9,10,86,€,28207999\n'],
    ['W,H,seed,answer\n9,10,86,1', 'W,H,seed,answer_1,answer\n9,10,86,1,28207999\n'],
    ['seed,H,W\n86,10,9', 'W,H,seed,answer\n9,10,86,28207999\n'],
  ])('CSV is the table, and then the answer (%#)', async (input, csv) => expect(await ask(input, 'csv')).toBe(csv));

  test('JSON names the columns once, and each result has its cells', async () => {
    expect(JSON.parse(await ask(TABLE, 'json'))).toMatchObject({ tables: [{ columns: COLUMNS }], results: RESULTS });
  });
});

test('without the option, nothing is added', async () => {
  expect(await (await post(TABLE, 'format=csv')).text()).toBe('W,H,seed,answer\n9,10,86,28207999\n3,4,5,8035310\n');
  expect(await (await post(TABLE, 'keepColumns=false')).text()).not.toMatch(/table|cells/);
});

test('an upload always keeps its columns, of every table, in output that is linear in the input', async () => {
  const answerTo = async (name, text) => {
    await bucket.put(`inputs/${name}`, text);
    await expect.poll(() => bucket.answer(name), { timeout: 60_000 }).toBeDefined();
    return bucket.answer(name);
  };
  expect(await answerTo('one', TABLE)).toMatchObject({
    runId: 'one',
    tables: [{ columns: COLUMNS }],
    results: RESULTS,
  });
  const { tables, results } = await answerTo('two', TWO_TABLES);
  expect(results.map(({ table, cells }) => cells[tables[table].columns.indexOf('seed')])).toEqual(['86', '5']);
  const wide = `W,H,seed${',a long name'.repeat(2000)}\n${'1,1,1\n'.repeat(2000)}`;
  expect(JSON.stringify(await answerTo('wide', wide)).length).toBeLessThan(10 * wide.length);
});

test.each([
  [TABLE, 'keepColumns=yes', 400, 'keepColumns is "yes"'],
  [Buffer.from('W,H,seed,note\n9,10,86,caf\xe9', 'latin1'), 'keepColumns=true', 400, 'not UTF-8'],
  [`W,H,seed${',a'.repeat(16_382)}\n9,10,86`, 'keepColumns=true&format=csv', 400, 'the limit is 16384'],
  [
    `W,H,seed,note${`\n9,10,86,${'\\'.repeat(MAX_BYTES / 9)}`.repeat(3)}`,
    'keepColumns=true',
    413,
    'the kept columns would pass',
  ],
])('is refused, and not stored (%#)', async (body, query, status, cause) => {
  const problem = await (await post(body, `${query}&store=true`, { 'content-type': 'text/csv' })).json();
  expect(problem).toMatchObject({ status, detail: expect.stringContaining(cause) });
  expect(await bucket.answer(problem.runId)).toBeUndefined();
});
