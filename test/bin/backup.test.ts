import * as fs from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { FIRST_RESULT } from '../support/cases.ts';
import { runCommand, runInShell } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { sendJson, startServer } from '../support/signed-api.ts';

// The answers replace the input, which may be the user's only copy.

const work = temporaryFolder();
const TABLE = 'Monday\nphone,W,H,seed\n+44 20 7946 0000,9,10,86\n';
let cwd = '';
let path = '';
beforeEach(() => {
  cwd = fs.mkdtempSync(join(work, 'test-'));
  path = join(cwd, 't');
  fs.writeFileSync(path, TABLE, { mode: 0o640 });
});
const files = () =>
  Object.fromEntries(fs.readdirSync(cwd).map((name) => [name, fs.readFileSync(join(cwd, name), 'utf8')]));

test.each([
  'erehwon t -o t',
  'erehwon t -o "$PWD/./t" --format csv',
  'ln -s t link; erehwon link -o t',
  'ln -s t link; erehwon t -o link',
  'ln t link; erehwon link -o t',
  'erehwon -o t < t',
  'cat t | erehwon -o t',
  'erehwon <(cat t) -o t',
  'echo W,H,seed | cat - t t | grep -v Monday > more; cp more t; echo 9 10 86 | cat - t | erehwon -o t',
  'cp t more; echo b,3,4,5 >> t; head -n 3 t | erehwon -o t',
  'gzip < t > more; mv more t; erehwon t -o t',
])('%s keeps the original', (script) => {
  const [, setUp, command] = /^(.*; )?(.*)$/.exec(script);
  runInShell(setUp ?? '', cwd);
  const [before, { mode }] = [fs.readFileSync(path), fs.statSync(path)];
  expect(runInShell(`${command} 2>&1`, cwd)).toBe('erehwon: the original is kept as t.orig\n');
  expect([fs.readFileSync(`${path}.orig`), fs.statSync(`${path}.orig`).mode]).toEqual([before, mode]);
  expect(files().t).toContain('28207999\n');
});

test('an earlier copy is not overwritten', async () => {
  fs.writeFileSync(`${path}.orig`, 'first');
  await runCommand(['t', '-o', 't'], { cwd });
  expect(files()).toEqual({ t: '28207999\n', 't.orig': 'first', 't.orig.1': TABLE });
});

test.runIf(process.getuid() === 0)("a copy is not opened to another group than the original's", async () => {
  fs.chownSync(path, 0, 5678);
  await runCommand(['t', '-o', 't'], { cwd });
  const { gid, mode } = fs.statSync(`${path}.orig`);
  expect(mode & 0o777).toBe(gid === 5678 ? 0o640 : 0o600);
});

test.each(['', 'earlier answers', TABLE.replace('86', '87')])('another file, of %j, needs no copy', async (content) => {
  fs.writeFileSync(join(cwd, 'other'), content);
  await runCommand(['t', '-o', 'other'], { cwd });
  expect(files()).toEqual({ t: TABLE, other: '28207999\n' });
});

test('if no whole copy can be made, the input is left alone', () => {
  fs.appendFileSync(path, `${'long'.repeat(5000)},9,10,86\n`);
  const before = files();
  const said = runInShell('(ulimit -f 4; erehwon t -o t) 2>&1; echo $?', cwd);
  expect([said, files()]).toEqual([expect.stringMatching(/cannot keep the original as t.orig.*\n1\n$/), before]);
});

test.each([
  ['gets a row', `${TABLE}b,3,4,5\n`, () => fs.appendFileSync(path, 'b,3,4,5\n')],
  ['is edited to the same size', TABLE.replace('44', '33'), (content) => fs.writeFileSync(path, content)],
  [
    'is saved by renaming',
    TABLE.replace('44', '33'),
    (content) => {
      fs.writeFileSync(`${path}~`, content);
      fs.renameSync(`${path}~`, path);
    },
  ],
])('an input that %s during the run is not replaced', async (_, content, change) => {
  const { url } = await startServer((_request, response) => {
    change(content);
    sendJson(response, 200, FIRST_RESULT);
  });
  const stderr = expect.stringContaining('t is the input, and has changed during this run');
  const result = await runCommand(['t', '-o', 't', '--url', url, '--no-sign-request'], { cwd });
  expect([result, files()]).toEqual([{ status: 1, stdout: '', stderr }, { t: content }]);
});

// Opening the named pipe waits for the command to open it too, so these changes come after the command has started.
test.each([
  ['before', 'echo 3 4 5 > t; cat t'],
  ['after', 'cat t; echo 3 4 5 > t'],
])('an input that is rewritten just %s it is piped is not replaced', (_, script) => {
  const said = runInShell(`mkfifo pipe; { ${script}; } > pipe & erehwon pipe -o t 2>&1; rm pipe`, cwd);
  expect([said, files()]).toEqual([expect.stringContaining('has changed'), { t: '3 4 5\n' }]);
});
