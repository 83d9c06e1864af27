import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { lstatSync, mkdtempSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { FIRST_RESULT } from '../support/cases.ts';
import { COMMAND, runCommand } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { sendJson, startServer } from '../support/signed-api.ts';

const work = temporaryFolder();
let cwd = '';
beforeEach(() => {
  cwd = mkdtempSync(join(work, 'test-'));
  writeFileSync(join(cwd, 'old.csv'), 'W;H;seed\n9;10;86\n', { mode: 0o600 });
});

const erehwon = (args, input = '9 10 86') => runCommand(args, { cwd, input });
const files = () => Object.fromEntries(readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), 'utf8')]));
const UNTOUCHED = { 'old.csv': 'W;H;seed\n9;10;86\n' };

test.each([
  ['a.txt', [], '28207999\n'],
  ['answers', [], '28207999\n'],
  ['a.JSON', [], `${JSON.stringify(FIRST_RESULT)}\n`],
  ['a.svg', [], expect.stringMatching(/^<svg/)],
  ['a.csv', ['--format', 'text'], '28207999\n'],
  ['a.dat', ['--format', 'csv'], 'W,H,seed,answer\n9,10,86,28207999\n'],
])('--output %s with %j', async (name, flags, content) => {
  expect(await erehwon(['--output', name, ...flags])).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(files()).toEqual({ ...UNTOUCHED, [name]: content });
});

test('it may replace its own input, through a link, and keeps its permissions', async () => {
  symlinkSync('old.csv', join(cwd, 'link.csv'));
  await erehwon(['old.csv', '-o', 'link.csv']);
  expect(files()['old.csv']).toBe('W;H;seed;answer\n9;10;86;28207999\n');
  expect([lstatSync(join(cwd, 'link.csv')).isSymbolicLink(), statSync(join(cwd, 'old.csv')).mode & 0o777]).toEqual([
    true,
    0o600,
  ]);
});

test.each([
  [['-o', 'old.csv'], '9 10 x', 2, 'seed is "x"'],
  [['-o', 'old.csv', '--strict'], 'a,b,c\n9,10,86', 2, '--strict'],
  [['-o', 'a.xlsx'], undefined, 2, 'the ending ".xlsx" names no format'],
  [['-o', 'absent/a.csv'], undefined, 1, 'cannot write absent/a.csv: ENOENT'],
  [['-o', '.'], undefined, 1, 'not a plain file'],
])('%j fails, and changes nothing', async (args, input, status, cause) => {
  expect(await erehwon(args, input)).toEqual({ status, stdout: '', stderr: expect.stringContaining(cause) });
  expect(files()).toEqual(UNTOUCHED);
});

test('a call that fails halfway changes nothing, and claims no answers', async () => {
  const { url, requests } = await startServer((_request, response) =>
    requests.length === 1
      ? sendJson(response, 200, { results: Array(1000).fill(FIRST_RESULT) })
      : sendJson(response, 500, {}),
  );
  const { status, stderr } = await erehwon(
    ['-o', 'old.csv', '--url', url, '--no-sign-request'],
    '9 10 86\n'.repeat(1001),
  );
  expect([status, requests.length, files()]).toEqual([1, 2, UNTOUCHED]);
  expect(stderr).not.toContain('were printed');
});

test.each(['SIGINT', 'SIGTERM'])('%s while it writes changes nothing', async (signal) => {
  const child = spawn(process.execPath, [COMMAND, '-o', 'old.csv'], { cwd });
  child.stdin.end('1e9 1e9 86\n'.repeat(500_000));
  await expect.poll(() => readdirSync(cwd).length, { interval: 5 }).toBe(2);
  child.kill(signal);
  expect(await once(child, 'close')).toEqual([null, signal]);
  expect(files()).toEqual(UNTOUCHED);
});

test('--keep-columns with text prints the answers, and says what it needs', async () => {
  const stderr = expect.stringContaining('--keep-columns needs --format csv or json');
  expect(await erehwon(['--keep-columns'], 'id,W,H,seed\na,9,10,86')).toEqual({
    status: 0,
    stdout: '28207999\n',
    stderr,
  });
});
