import { execSync } from 'node:child_process';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { FIRST, FIRST_RESULT } from '../support/cases.ts';
import { COMMAND, runCommand } from '../support/command.ts';
import { ENCODED_CELLS } from '../support/encoded-cells.ts';
import { ROOT, temporaryFolder } from '../support/folders.ts';

const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const cwd = temporaryFolder();
writeFileSync(join(cwd, 'saved 2.csv'), '\ufeffseed;W;H\r\n86;9;10\r\n1734334;173838;165316\r\n', 'utf16le');

const erehwon = (args, input, options) => runCommand(args, { cwd, input, ...options });

test.each([
  [['9', '10', '86'], '', '28207999\n'],
  [['9 10 86'], '', '28207999\n'],
  [[JSON.stringify(FIRST)], '', '28207999\n'],
  [['saved 2.csv'], '', '28207999\n355273684171\n'],
  [[], '9 10 86', '28207999\n'],
  [['-', '--format', 'json'], '9 10 86', `${JSON.stringify(FIRST_RESULT)}\n`],
  [['--format=svg', '9', '10', '86'], '', expect.stringMatching(/^<svg.*28,207,999.*<\/svg>\n$/s)],
  [['W=9 H=10 seed=86'], '', '28207999\n'],
  [['W=9&H=10&seed=86'], '', '28207999\n'],
  [['[[9, 10, 86]]'], '', '28207999\n'],
  [['９ １０ ８６'], '', '28207999\n'],
  [['--format', 'csv'], gzipSync('9 10 86'), 'W,H,seed,answer\n9,10,86,28207999\n'],
  [['--format', 'json'], '[[9, 10, 86]]', `${JSON.stringify({ results: [FIRST_RESULT] })}\n`],
  [['--help'], '', expect.stringContaining('Usage:')],
  [['--version'], '', `${version}\n`],
])('%j', async (args, input, stdout) =>
  expect(await erehwon(args, input)).toMatchObject({ status: 0, stdout, stderr: '' }),
);

test.each([
  [['9', '-10', '86'], 'H is "-10"; it must be a whole number from 1'],
  [['9', '10'], 'has 2 values'],
  [[], 'the input is empty'],
  [['absent.txt'], 'cannot read absent.txt'],
  [['.'], 'cannot read .'],
  [['saved 2.csv', 'huge'], 'one file at a time; to solve several together, use cat a.csv b.csv | erehwon'],
  [['saved 2.csv', '--format', 'svg'], 'svg draws one puzzle'],
  [['--format', 'xml'], 'it must be json, text, csv or svg'],
  [['9', '10', '86', '--store'], '--store needs --deployed or --url'],
  [['--deployed', '--url', 'http://127.0.0.1:1'], "cannot be used with option '--deployed'"],
  [['--outputs-file', 'a.json', '--url', 'http://127.0.0.1:1'], "cannot be used with option '--outputs-file"],
  [['--deployed', '--timeout', 'soon'], 'It must be a number of seconds'],
  [['--fromat', 'csv'], "unknown option '--fromat' (Did you mean --format?)"],
  [['9', '10', '86', '--profile', 'mine'], 'need --deployed, --url or --bucket'],
  [['--bucket', 'a', '--deployed'], "cannot be used with option '--deployed'"],
  [['--bucket', 'a/../b'], 'It must be NAME or NAME/FOLDER/'],
  [['-o', ''], "It must be a file's name"],
  [['saved 2.csv', '--encoding', 'klingon'], '--encoding is "klingon"'],
])('%j exits 2', async (args, cause) => {
  expect(await erehwon(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(cause) });
});

test('each bad row gets a line on standard error', async () => {
  const stderr = expect.stringMatching(/^erehwon: line 1: H is "x".*\nerehwon: line 3: W is 0.*\n$/);
  expect(await erehwon([], '9 x 86\n9 10 86\n0 10 86')).toEqual({ status: 2, stdout: '', stderr });
});

test.each([
  'run=3.csv',
  '[final].csv',
  '[final]',
  '[2026] final',
  '{id}.json',
  'R&D',
  'run=3',
  'year=2026/month=1/part-0',
  'W=9,H=10.csv',
  '12:30:05.txt',
])('a missing file called %s cannot be read', async (name) => {
  const stderr = expect.stringContaining(`erehwon: cannot read ${name}: ENOENT`);
  expect(await erehwon([name])).toEqual({ status: 2, stdout: '', stderr });
});

test('--no-formula-guard leaves an id as it is, in print and in a file', async () => {
  const input = 'id,W,H,seed\n=A1,9,10,86';
  const csv = (id) => `id,W,H,seed,answer\n${id},9,10,86,28207999\n`;
  expect((await erehwon(['--format=csv', '--keep-columns'], input)).stdout).toBe(csv("'=A1"));
  expect((await erehwon(['--format=csv', '--keep-columns', '--no-formula-guard'], input)).stdout).toBe(csv('=A1'));
  await erehwon(['-o', 'ids.csv', '--no-formula-guard'], input);
  expect(readFileSync(join(cwd, 'ids.csv'), 'utf8')).toBe(csv('=A1'));
});

describe('--encoding', () => {
  const cellIn = (bytes, ...flags) =>
    erehwon(['--format=json', '--keep-columns', ...flags], Buffer.from(`id,W,H,seed\n${bytes},9,10,86`, 'latin1'));

  test.each(ENCODED_CELLS)('%s', async (label, bytes, text) => {
    expect(JSON.parse((await cellIn(bytes, '--encoding', label)).stdout).cells[0]).toBe(text);
  });

  test('is named when cells are not UTF-8', async () => {
    expect(await cellIn('Ren\xe9')).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining('--encoding') });
  });

  test('refuses bytes that the encoding does not have', async () => {
    expect(await cellIn('\x81 ', '--encoding', 'shift_jis')).toMatchObject({ status: 2, stdout: '' });
  });
});

test('a file that is too large is refused by its size, and is not read', async () => {
  writeFileSync(join(cwd, 'sparse.csv'), '');
  truncateSync(join(cwd, 'sparse.csv'), 2 ** 30 + 1);
  const hook = `import fs from 'node:fs';
    for (const [name, read] of [['createReadStream', fs.createReadStream], ['readFileSync', fs.readFileSync]])
      fs[name] = (path, ...rest) => (path === 'sparse.csv' ? process.exit(9) : read(path, ...rest));
    process.getBuiltinModule('module').syncBuiltinESMExports();`;
  const nodeFlags = ['--import', `data:text/javascript,${encodeURIComponent(hook)}`];
  const stderr = expect.stringContaining('the input is too large; the limit is 1024 MB');
  expect(await erehwon(['sparse.csv'], '', { nodeFlags })).toEqual({ status: 2, stdout: '', stderr });
});

test('standard output that a file does not take whole gives status 1, and the cause', async () => {
  writeFileSync(join(cwd, 'rows.txt'), '9 10 86\n'.repeat(1000));
  const script = `ulimit -f 4; '${process.execPath}' '${COMMAND}' rows.txt 2>&1 >out; echo $?`;
  expect(execSync(script, { cwd, encoding: 'utf8' })).toMatch(/^erehwon: cannot write the answers: EFBIG.*\n1\n$/);
});

test('JSON is whole across batches, of seeded and of listed puzzles', async () => {
  const listed = JSON.stringify({ xTolls: Array(150_000).fill(1), yTolls: [1] });
  const { stdout } = await erehwon(['--format', 'json'], `${'9 10 86\n'.repeat(2001)}${`${listed}\n`.repeat(3)}`);
  const answers = JSON.parse(stdout).results.map(({ answer }) => answer);
  expect(answers).toEqual([...Array(2001).fill(28207999), ...Array(3).fill(300_000)]);
});
