import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { describe, expect, test } from 'vitest';
import { FIRST } from '../support/cases.ts';
import { runCommand } from '../support/command.ts';
import { s3Event, sqsEvent } from '../support/events.ts';
import { copyOfBundle, temporaryFolder } from '../support/folders.ts';
import { failWith, shareRig } from '../support/rig.ts';

const folder = copyOfBundle();
const rig = await shareRig(folder);
const cwd = temporaryFolder();
const EVENT = sqsEvent({ id: s3Event('inputs/file') });

async function upload(input) {
  await rig.bucket.put('inputs/file', input);
  await rig.invoke(EVENT);
  return rig.bucket.table('file');
}

async function byCli(input) {
  expect(await runCommand(['-o', 'out.csv'], { input, cwd })).toMatchObject({ status: 0, stdout: '' });
  return readFileSync(join(cwd, 'out.csv'), 'utf8');
}

describe.each([
  ["an upload's answer.csv", upload],
  ["the CLI's -o", byCli],
])('%s', (_, ask) => {
  test("keeps JSON's own keys", async () => {
    const json = '[{"order":1234567890123456789,"W":9,"H":10,"seed":86}]';
    expect(await ask(json)).toBe('order,W,H,seed,answer\n1234567890123456789,9,10,86,28207999\n');
  });

  test.each([',', ';', '\t', '|'])('with %j between cells opens again, cell for cell', async (delimiter) => {
    const texts = ['007', '12345678901234567890123', 'two\r\nlines, "quoted"', 'a;b|c\td', 'Größe', '#2', '=1+1'];
    const rows = texts.map((text) => [text, '86', '9', '10', text]);
    const names = ['id', 'seed', 'W', 'H', 'note'];
    const csv = await ask(stringify([names, ...rows], { delimiter, quoted_match: /^#|\n/ }));
    const shown = rows.map((cells) => [...cells.map((cell) => cell.replace(/^=/, "'=")), '28207999']);
    expect(parse(csv, { delimiter, bom: true })).toEqual([[...names, 'answer'], ...shown]);
    expect(parse(await ask(csv), { delimiter, bom: true })[0].slice(-2)).toEqual(['answer_1', 'answer']);
  });
});

test('a table that is too wide for CSV is refused', async () => {
  expect(await upload(`W,H,seed${',a'.repeat(5000)}\n${'9,10,86\n'.repeat(5000)}`)).toMatch(/^error\n.*5003 columns/);
});

test('a refusal replaces the earlier answers, as a table with a row for each fault', async () => {
  await upload('9 10 86');
  const table = parse(await upload('9 x 86\n9 10 é'), { bom: true });
  const rows = [/^line 1: H is "x"; /, /^line 2: seed is "é"; /].map((row) => expect.stringMatching(row));
  expect(table).toEqual([['error'], ...rows.map((row) => [row])]);
  expect((await rig.bucket.answer('file')).errors.map(({ detail }) => detail)).toEqual(rows);
});

test('so does one whose cells hold the words store=false', async () => {
  expect(await upload('id,W,H,seed,note\na,9,10,86,cache store=false')).toContain('28207999');
  expect(await upload('id,W,H,seed,note\na,3,x,5,cache store=false')).toMatch(/^error\n"line 2: H is/);
});

test('if answer.csv cannot be written, neither is answer.json, and the message fails', async () => {
  rig.intercept = (request, response, pass) => (request.url.includes('answer.csv') ? failWith(response) : pass());
  await rig.bucket.put('inputs/file', '9 10 86');
  expect(await rig.failedMessages(EVENT)).toEqual(['id']);
  expect(await rig.bucket.answer('file')).toBeUndefined();
});

test('other triggers store two objects', async () => {
  await rig.invoke(sqsEvent({ id: FIRST }));
  expect(await rig.bucket.keys()).toEqual(['runs/id/answer.json', 'runs/id/log.json']);
});
