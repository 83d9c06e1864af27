import {
  appendFileSync,
  chmodSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { FIRST_RESULT } from '../support/cases.ts';
import { runCommand } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { sendJson, startServer } from '../support/signed-api.ts';

// The answers replace the input, which may change meanwhile, or may have been misread.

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

describe('a file that is read as Windows-1252', () => {
  /** `Łódź`, in Windows-1250. */
  const POLISH = Buffer.from('id,W,H,seed\n\xa3\xf3d\x9f,9,10,86\n', 'latin1');
  const inPlace = (name = 't.csv') => runCommand([name, '--strict', '-o', name], { cwd });

  test('is kept beside the answers, with its mode, under a name that is free', async () => {
    chmodSync(path, 0o640);
    for (const name of ['t.csv.orig', 't.csv.orig.1']) {
      writeFileSync(path, POLISH);
      expect(await inPlace()).toMatchObject({ status: 0, stderr: expect.stringContaining(`is kept as ${name},`) });
      expect([readFileSync(join(cwd, name)), statSync(join(cwd, name)).mode & 0o777]).toEqual([POLISH, 0o640]);
    }
    expect(readFileSync(path, 'utf8')).toContain(',28207999');
    // The file is UTF-8 now.
    expect(await inPlace()).toMatchObject({ status: 0, stderr: '' });
    expect(readdirSync(cwd).sort()).toEqual(['t.csv', 't.csv.orig', 't.csv.orig.1']);
  });

  test('is left alone if no copy can be made', async () => {
    const name = `${'t'.repeat(251)}.csv`;
    writeFileSync(join(cwd, name), POLISH);
    expect(await inPlace(name)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('cannot keep the original'),
    });
    expect([readFileSync(join(cwd, name)), readdirSync(cwd).length]).toEqual([POLISH, 2]);
  });

  test('leaves no copy when the answers go to another file', async () => {
    writeFileSync(path, POLISH);
    writeFileSync(join(cwd, 'answers.csv'), 'old');
    expect(await runCommand(['t.csv', '-o', 'answers.csv'], { cwd })).toMatchObject({ status: 0 });
    expect(readdirSync(cwd).sort()).toEqual(['answers.csv', 't.csv']);
  });
});

test('a file that holds more than was piped from it is not replaced', async () => {
  appendFileSync(path, 'b,3,4,5\n');
  expect(await runCommand(['-o', 't.csv'], { cwd, input: TABLE })).toEqual(REFUSED);
});
