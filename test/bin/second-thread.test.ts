import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { solvePuzzle } from '../../functions/solver/solve.ts';
import { COMMAND, runCommand, runInShell } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { SLOW } from '../support/slow.ts';

const cwd = temporaryFolder();
const PUZZLES = Array.from({ length: 60_000 }, (_, at) => ({ W: 1e9 - at, H: 1 + at, seed: 2 ** 53 - 1 - at }));
const TEXT = PUZZLES.map(({ W, H, seed }) => `${W} ${H} ${seed}\n`).join('');
const answersTo = (puzzles) => puzzles.map((puzzle) => `${solvePuzzle(puzzle).answer}\n`).join('');
writeFileSync(join(cwd, 'large.txt'), TEXT);

/** Node flags that run `code` at the start of every thread but the first. */
function inThread(code) {
  const hook = `import { isMainThread } from 'node:worker_threads'; if (!isMainThread) { ${code} }`;
  return ['--import', `data:text/javascript,${encodeURIComponent(hook)}`];
}
const NEVER_ANSWERS = inThread("process.getBuiltinModule('fs').writeFileSync('started', ''); for (;;);");

test('every answer is in its place, with listed tolls among the seeds', async () => {
  const puzzles = PUZZLES.map((puzzle, at) => (at % 7001 === 0 ? { xTolls: [at, 3], yTolls: [2, 5] } : puzzle));
  const { status, stdout } = await runCommand([], { input: puzzles.map((one) => JSON.stringify(one)).join('\n') });
  expect([status, stdout === answersTo(puzzles)]).toEqual([0, true]);
});

test('every route is in its place', SLOW, async () => {
  const { stdout } = await runCommand(['large.txt', '--format', 'json'], { cwd });
  const results = PUZZLES.map((puzzle) => solvePuzzle(puzzle));
  expect(stdout === `${JSON.stringify({ results })}\n`).toBe(true);
});

test('a small input starts no thread', async () => {
  const nodeFlags = inThread("throw new Error('started')");
  const { status, stdout } = await runCommand([], { input: '9 10 86\n'.repeat(30_000), nodeFlags });
  expect([status, stdout]).toEqual([0, '28207999\n'.repeat(30_000)]);
});

test.each([
  ['throws', "throw new Error('broken')"],
  ['ends', 'process.exit(0)'],
])('a thread that %s is an error, and no file is written', async (_, code) => {
  const result = await runCommand(['large.txt', '-o', 'short.txt'], { cwd, nodeFlags: inThread(code) });
  expect(result).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(/^erehwon: the second thread.*\n$/) });
  expect(existsSync(join(cwd, 'short.txt'))).toBe(false);
});

test('a bad last row prints nothing, and does not wait for the thread', async () => {
  const result = await runCommand(['--format', 'csv'], { cwd, input: `${TEXT}9 10 x`, nodeFlags: NEVER_ANSWERS });
  expect(result).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(/^erehwon: line 60001: seed is "x"/) });
});

test('Ctrl-C does not wait for the thread', async () => {
  runInShell('rm -f started', cwd);
  const child = spawn(process.execPath, [...NEVER_ANSWERS, COMMAND, 'large.txt', '-o', 'stopped.txt'], { cwd });
  await expect.poll(() => existsSync(join(cwd, 'started'))).toBe(true);
  child.kill('SIGINT');
  expect([await once(child, 'close'), existsSync(join(cwd, 'stopped.txt'))]).toEqual([[null, 'SIGINT'], false]);
});

test('a closed pipe ends the run quietly', () => {
  const said = runInShell('{ erehwon large.txt 2>errors || echo failed >>errors; } | head -n 1; cat errors', cwd);
  expect(said).toBe(answersTo(PUZZLES.slice(0, 1)));
});

describe('a million rows', SLOW, () => {
  beforeAll(() =>
    writeFileSync(join(cwd, 'million.csv'), `W,H,seed\n${'173838,165316,1734334\n'.repeat(999_999)}9,10,86\n`),
  );

  test('are solved in a heap that could not hold them, with progress on a terminal', async () => {
    const nodeFlags = ['--max-old-space-size=32', '--import', 'data:text/javascript,process.stderr.isTTY = true'];
    const { status, stderr } = await runCommand(['million.csv', '-o', 'million.txt'], { cwd, nodeFlags });
    const isRight = readFileSync(join(cwd, 'million.txt'), 'utf8') === `${'355273684171\n'.repeat(999_999)}28207999\n`;
    expect([status, isRight]).toEqual([0, true]);
    expect(stderr).toMatch(/\rSolved [\d,]+ of 1,000,000 puzzles/);
    expect(stderr.endsWith('\r\u001b[K')).toBe(true);
  });

  test('all get their routes, though only some can wait in memory', () => {
    const count = 'erehwon million.csv --format json | tr "{" "\\n" | uniq -c | awk \'{ print $1 }\'';
    expect(runInShell(count, cwd)).toBe('1\n1\n999999\n1\n');
  });
});
