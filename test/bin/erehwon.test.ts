import { execSync } from 'node:child_process';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { FIRST, FIRST_RESULT } from '../support/cases.ts';
import { COMMAND, runCommand } from '../support/command.ts';
import { ROOT, temporaryFolder } from '../support/folders.ts';
import { SLOW } from '../support/slow.ts';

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
  [['9'], 'H is missing'],
  [[], 'the input is empty'],
  [['absent.txt'], 'cannot read absent.txt'],
  [['.'], 'cannot read .'],
  [['saved 2.csv', 'huge'], 'one file at a time; to solve several together, use cat a.csv b.csv | erehwon'],
  [['saved 2.csv', '--format', 'svg'], 'svg draws one puzzle'],
  [['--format', 'xml'], 'it must be json, text, csv or svg'],
  [['9', '10', '86', '--store'], '--store needs --deployed or --url'],
  [['--deployed', '--url', 'http://127.0.0.1:1'], 'not both'],
  [['--outputs-file', 'a.json', '--url', 'http://127.0.0.1:1'], 'give --outputs-file or --url, not both'],
  [['--deployed', '--timeout', 'soon'], '--timeout is "soon"'],
  [['--fast'], "Unknown option '--fast'"],
])('%j exits 2', async (args, cause) => {
  expect(await erehwon(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(cause) });
});

test('each bad row gets a line on standard error', async () => {
  const stderr = expect.stringMatching(/^erehwon: line 1: H is "x".*\nerehwon: line 3: W is 0.*\n$/);
  expect(await erehwon([], '9 x 86\n9 10 86\n0 10 86')).toEqual({ status: 2, stdout: '', stderr });
});

test('a line that is skipped below the header gets a note, which passes --strict', async () => {
  const stderr = expect.stringMatching(/^erehwon: note: line 3: "north" is below the header, but was skipped.*\n$/);
  expect(await erehwon(['--strict'], 'Title\nid,W,H,seed\nnorth\nb,9,10,86')).toEqual({
    status: 0,
    stdout: '28207999\n',
    stderr,
  });
});

test.each([
  ['only notes', '86', 0, 'note: 1 more warning is not shown'],
  ['a warning', '1.73433e+06', 2, 'warning: 2 more warnings are not shown'],
])('with %s beyond the first twenty notes, --strict knows which', async (_, seed, status, line) => {
  const result = await erehwon(['--strict'], `id,W,H,seed\n${'north\n'.repeat(21)}b,9,10,${seed}`);
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(line) });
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

describe('a million rows', SLOW, () => {
  const rows = `W,H,seed\n${'173838,165316,1734334\n'.repeat(999_999)}`;
  beforeAll(() => writeFileSync(join(cwd, 'million.csv'), `${rows}9,10,86\n`));

  test('are solved in order, in a heap that could not hold them, with progress on a terminal', async () => {
    const nodeFlags = ['--max-old-space-size=32', '--import', 'data:text/javascript,process.stderr.isTTY = true'];
    const { status, stdout, stderr } = await erehwon(['million.csv'], '', { nodeFlags });
    expect([status, stdout === `${'355273684171\n'.repeat(999_999)}28207999\n`]).toEqual([0, true]);
    expect(stderr).toMatch(/\rSolved [\d,]+ of 1,000,000 puzzles/);
    expect(stderr.endsWith('\r\u001b[K')).toBe(true);
  });

  test('print nothing if the last is bad', async () => {
    const stderr = expect.stringMatching(/^erehwon: line 1000001: seed is "x"/);
    expect(await erehwon(['--format', 'csv'], `${rows}9,10,x`)).toEqual({ status: 2, stdout: '', stderr });
  });

  test('stop quietly when the reader has had enough', () => {
    writeFileSync(join(cwd, 'many.txt'), rows.slice(0, 9 + 22 * 100_000));
    const pipeline = `{ '${process.execPath}' '${COMMAND}' many.txt 2>errors || echo failed >>errors; } | head -n 1; cat errors`;
    expect(execSync(pipeline, { cwd, encoding: 'utf8' })).toBe('355273684171\n');
  });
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
