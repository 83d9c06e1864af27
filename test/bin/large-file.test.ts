import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { stringify } from 'csv-stringify/sync';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { BUCKET, clientConfig, functionEnvironment } from '../../local/settings.ts';
import { openBucket } from '../support/bucket.ts';
import { runCommand } from '../support/command.ts';
import { ROOT, temporaryFolder } from '../support/folders.ts';
import { startLocalStack } from '../support/local-stack.ts';
import { failWith } from '../support/rig.ts';
import { startServer } from '../support/signed-api.ts';
import { SLOW } from '../support/slow.ts';
import { competingTables, isReadable } from '../support/tables.ts';

const work = temporaryFolder();
const { emulator } = await startLocalStack();

async function runTool(file, flags = [], { endpoint = emulator.endpoint, output = 'answers.csv', ...variables } = {}) {
  const cwd = mkdtempSync(join(work, 'run-'));
  writeFileSync(join(cwd, 'large.csv'), file);
  const env = { ...functionEnvironment(endpoint, BUCKET), LOCAL_AWS_PORT: new URL(endpoint).port, ...variables };
  const command = join(ROOT, 'bin/large-file.ts');
  const { status, stdout, stderr } = await runCommand(['large.csv', output, ...flags], { command, cwd, env });
  return { cwd, status, stdout, stderr, isWritten: existsSync(join(cwd, output)) };
}

async function expectSameAsCli(file, ...flags) {
  const { cwd, status, stderr } = await runTool(file, flags);
  expect(status, stderr).toBe(0);
  await runCommand(['large.csv', '-o', 'expected.csv'], { cwd });
  const [found, expected] = ['answers.csv', 'expected.csv'].map((name) => readFileSync(join(cwd, name), 'latin1'));
  expect(found).toBe(expected);
  return { stderr, found };
}

test('columns that share a name or have none, and short rows, lose nothing', async () => {
  const { found } = await expectSameAsCli('note,W,H,seed,note,,\nfirst,9,10,86,second,x,y\nshort,3,4,5', '--rows', '1');
  expect(found).toBe('note,W,H,seed,note,,,answer\nfirst,9,10,86,second,x,y,28207999\nshort,3,4,5,,,,8035310\n');
});

test(
  "twelve parts are joined in order, in a named bucket, and a warning names its line in the user's file",
  SLOW,
  async () => {
    const rows = Array.from({ length: 1150 }, (_, at) => [`00${at}`, 1e9 - at, 1 + at, at, 'two\nlines']);
    rows[150][3] = '1.73433e+06';
    const file = gzipSync(stringify([['id', 'W', 'H', 'seed', 'Größe'], ...rows], { delimiter: ';' }));
    const { stderr } = await expectSameAsCli(file, '--rows', '100', '--bucket', BUCKET);
    expect(stderr).toMatch(/^warning: line 302: .*rounded.*12 of 12 parts answered\n$/s);
  },
);

test("seeded awkward tables come back as the CLI's do", SLOW, async () => {
  const files = (await fc.sample(fc.noBias(competingTables), { seed: 86, numRuns: 50 })).filter(isReadable).slice(0, 4);
  expect(files).toHaveLength(4);
  await Promise.all(files.map((file) => expectSameAsCli(file, '--rows', '2')));
});

test("a part is within an upload's limits on tolls and on bytes", SLOW, async () => {
  const listed = `${JSON.stringify({ xTolls: Array(399_999).fill(1e9), yTolls: [1] })}\n`;
  const { stderr } = await expectSameAsCli(listed + listed + '1e9 1e9 9007199254740991\n'.repeat(40_000));
  expect(stderr).toContain('3 of 3 parts');
});

test.each([
  ['a bad row', 'W,H,seed\n9,10,86\n9,x,86', /^line 3: H is "x"/],
  ['store: false', '{"W": 9, "H": 10, "seed": 86, "store": false}', /store: false/],
  ['an output that cannot be written', '9 10 86', /^cannot write absent\/a.csv: ENOENT[^-]*$/, 'absent/a.csv'],
])('%s stops it before any upload', SLOW, async (_, file, cause, output) => {
  const bucket = openBucket(clientConfig(emulator.endpoint), BUCKET);
  const before = await bucket.keys();
  expect(await runTool(file, [], { output })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(cause),
    isWritten: false,
  });
  expect(await bucket.keys()).toEqual(before);
});

test.each([
  ['refused', (response) => response.end('error\ntoo large\n'), 'was refused: too large'],
  ['short', (response) => response.end('W,H,seed,answer\n'), 'came back with 0 answers'],
  ['missing', (response) => failWith(response, 404, 'NoSuchKey'), 'is missing after 0 s: NoSuchKey'],
  ['denied', (response) => failWith(response, 403, 'AccessDenied'), 'is missing .*not there yet .* may not read'],
])('a part that is %s is named, and nothing is written', SLOW, async (_, answer, cause) => {
  const { url } = await startServer(({ method, url }, response) =>
    method === 'GET' && url.includes('/2.json')
      ? answer(response)
      : response.end(method === 'GET' ? 'W,H,seed,answer\n9,10,86,1\n' : ''),
  );
  const stderr = expect.stringMatching(`part 2 \\(puzzles 2 to 2, .*\\) ${cause}`);
  expect(await runTool('9 10 86\n9 10 86', ['--rows', '1', '--wait', '0'], { endpoint: url })).toMatchObject({
    status: 1,
    stderr,
    isWritten: false,
  });
});

test(
  'it takes AWS_DEFAULT_REGION, names the folder that it leaves, and says that a .json file gets CSV',
  SLOW,
  async () => {
    const settings = { output: 'a.json', AWS_REGION: undefined, AWS_DEFAULT_REGION: 'eu-west-1' };
    const { status, stderr } = await runTool('9 10 86', ['--bucket', BUCKET], settings);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: .* as CSV, though the name ends in .json/)]);
    const [, folder] = /s3:\/\/erehwon-local\/(inputs\/\S+\/),/.exec(stderr);
    expect(await openBucket(clientConfig(emulator.endpoint), BUCKET).keys()).toContain(`${folder}1.json`);
  },
);

test('in a terminal there is one line of progress, which each message replaces', SLOW, async () => {
  let reads = 0;
  const { url } = await startServer(({ method }, response) => {
    if (method === 'GET' && reads++ % 3 < 2) return failWith(response, 404, 'NoSuchKey');
    response.end(method === 'GET' ? 'W,H,seed,answer\n9,10,86,1\n' : '');
  });
  const NODE_OPTIONS = '--import data:text/javascript,process.stderr.isTTY=true';
  const { stderr } = await runTool('9 10 86\n9 10 86', ['--rows', '1'], { endpoint: url, NODE_OPTIONS, NO_COLOR: '1' });
  const clear = '\u001b[K';
  const updates = stderr
    .slice(stderr.indexOf('\n') + 1)
    .split('\r')
    .slice(1);
  expect(updates).toContain(`Solved 1 of 2 puzzles${clear}`);
  expect(updates.filter((update) => !update.endsWith(` of 2 puzzles${clear}`))).toEqual([
    `${clear}2 of 2 parts answered\n`,
  ]);
});

test('--help prints the usage, and does nothing else', async () => {
  expect(await runTool('9 10 86', ['--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('--wait'),
    isWritten: false,
  });
});
