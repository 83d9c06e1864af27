import { appendFileSync, mkdtempSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { FIRST_RESULT } from '../support/cases.ts';
import { runCommand } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { sendJson, startServer } from '../support/signed-api.ts';

// The input changes while the command runs.

const work = temporaryFolder();
const TABLE = 'id,W,H,seed\na,9,10,86\n';
const REFUSED = {
  status: 1,
  stdout: '',
  stderr: expect.stringContaining('t.csv is the input, but has changed since it was read'),
};
let cwd = '';
let path = '';
beforeEach(() => {
  cwd = mkdtempSync(join(work, 'test-'));
  path = join(cwd, 't.csv');
  writeFileSync(path, TABLE);
});
const files = () => readdirSync(cwd).map((name) => readFileSync(join(cwd, name), 'utf8'));

test.each([
  ['grows', `${TABLE}b,3,4,5\n`, () => appendFileSync(path, 'b,3,4,5\n')],
  ['is edited to the same size', TABLE.replace('a', 'b'), () => writeFileSync(path, TABLE.replace('a', 'b'))],
  [
    'is saved by renaming',
    TABLE.replace('a', 'b'),
    () => {
      writeFileSync(`${path}~`, TABLE.replace('a', 'b'));
      renameSync(`${path}~`, path);
    },
  ],
])('a file that %s while it is solved is not replaced', async (_, content, change) => {
  const { url } = await startServer((_request, response) => {
    change();
    sendJson(response, 200, FIRST_RESULT);
  });
  expect(await runCommand(['t.csv', '-o', 't.csv', '--url', url, '--no-sign-request'], { cwd })).toEqual(REFUSED);
  expect(files()).toEqual([content]);
});

test.each([
  ['appendFileSync', `${TABLE}# new`],
  ['writeFileSync', '# new'],
])('a file that gets an %s just as it has been read is known by its identity', async (change, content) => {
  const hook = `import fs from 'node:fs';
    const { readFileSync } = fs;
    fs.readFileSync = (path, ...rest) => {
      const bytes = readFileSync(path, ...rest);
      if (path === 't.csv') fs.${change}(path, '# new');
      return bytes;
    };
    process.getBuiltinModule('module').syncBuiltinESMExports();`;
  const nodeFlags = ['--import', `data:text/javascript,${encodeURIComponent(hook)}`];
  expect(await runCommand(['t.csv', '-o', 't.csv'], { cwd, nodeFlags })).toEqual(REFUSED);
  expect(files()).toEqual([content]);
});

test('a file that holds more than was piped from it is not replaced', async () => {
  appendFileSync(path, 'b,3,4,5\n');
  expect(await runCommand(['-o', 't.csv'], { cwd, input: TABLE })).toEqual(REFUSED);
});
