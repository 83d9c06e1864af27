import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { expect, test } from 'vitest';
import { BUCKET } from '../../local/emulator.ts';
import { functionEnvironment } from '../../local/settings.ts';
import { runCommand } from '../support/command.ts';
import { ROOT, temporaryFolder } from '../support/folders.ts';
import { startLocalStack } from '../support/local-stack.ts';
import { pythonTool } from '../support/python.ts';

// The manual's own script, with Miller and the AWS CLI, against the local stack.

const work = temporaryFolder();
const { emulator } = await startLocalStack();
const manual = readFileSync(join(ROOT, 'docs/events.md'), 'utf8');
const scriptUnder = (heading) => /```sh\n(.*?)```/s.exec(manual.split(`# ${heading}\n`)[1])[1];
const setUp = scriptUnder('Trying each trigger').replaceAll('http://127.0.0.1:4566', emulator.endpoint);

/** Twelve parts, so that part 10 must not sort before part 2. `before` is shell code that runs ahead of the script. */
async function runRecipe(change = () => {}, { delimiter: separator = ',', before = '' } = {}) {
  const notes = ['two\nlines, "quoted"', '=1+1', 'a;b', '', ' padded '];
  const rows = Array.from({ length: 1150 }, (_, at) => [`00${at}`, 1e9 - at, 1 + at, at, notes[at % notes.length]]);
  [rows[7][0], rows[700][4]] = ['#2', 'Größe'];
  rows.splice(300, 0, ['', '', '', '', '']);
  change(rows);
  const cwd = mkdtempSync(join(work, 'run-'));
  const file = stringify([['id', 'W', 'H', 'seed', 'note'], ...rows], { delimiter: separator, quoted_match: /^#/ });
  writeFileSync(join(cwd, 'large.csv'), file);
  const env = {
    ...functionEnvironment(emulator.endpoint, BUCKET),
    PATH: [pythonTool(''), process.env.PATH].join(delimiter),
    ROWS: '100',
  };
  const script = [setUp, before, scriptUnder('A large file')].join('\n');
  const { error, stderr } = await new Promise((resolve) => {
    execFile('bash', ['--norc', '-c', script], { cwd, env }, (error, _, stderr) => resolve({ error, stderr }));
  });
  const joined = join(cwd, 'answers.csv');
  return {
    cwd,
    status: error?.code ?? 0,
    stderr,
    joined: existsSync(joined) ? readFileSync(joined, 'utf8') : undefined,
  };
}

test.each([
  [',', ''],
  [';', 'SEPARATOR=semicolon'],
])("with %j between cells, the joined file equals the CLI's, and a warning is passed on", async (delimiter, before) => {
  const { cwd, ...result } = await runRecipe((rows) => rows[150].splice(3, 1, '1.73433e+06'), { delimiter, before });
  await runCommand(['large.csv', '-o', 'expected.csv'], { cwd });
  const joined = readFileSync(join(cwd, 'expected.csv'), 'utf8');
  expect(result).toEqual({ status: 0, stderr: expect.stringMatching(/^part_2\.csv: .*rounded.*\n$/), joined });
});

test('a refused part stops it', async () => {
  const stderr = expect.stringMatching(/W is "x".*\npart_2\.csv was refused/);
  expect(await runRecipe((rows) => rows[150].splice(1, 1, 'x'))).toMatchObject({
    status: 1,
    stderr,
    joined: undefined,
  });
});

/** Wraps the `aws` of the manual's set-up, and runs `code` before each call. */
const beforeEachCall = (code) => `eval "real_$(declare -f aws)"; aws() { ${code}; real_aws "$@"; }`;

test('a part that never arrives stops it', async () => {
  const before = `WAIT=5; ${beforeEachCall('rm -f "$work/parts/part_1.csv"')}`;
  const stderr = expect.stringContaining('part_1.csv is missing');
  expect(await runRecipe(undefined, { before })).toMatchObject({ status: 1, stderr, joined: undefined });
});

test('a part that comes back short stops it', async () => {
  const before = beforeEachCall('sed -i \'/"00201"/d\' "$work/parts/part_3.csv"');
  const stderr = expect.stringContaining('does not have as many rows');
  expect(await runRecipe(undefined, { before })).toMatchObject({ status: 1, stderr, joined: undefined });
});
