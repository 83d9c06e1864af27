import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  chownSync,
  cpSync,
  linkSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { FIRST_RESULT } from '../support/cases.ts';
import { COMMAND, runCommand, runInShell } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { sendJson, startServer } from '../support/signed-api.ts';
import { SLOW } from '../support/slow.ts';

const work = temporaryFolder();
let cwd = '';
beforeEach(() => {
  cwd = mkdtempSync(join(work, 'test-'));
  writeFileSync(join(cwd, 'old.csv'), 'W;H;seed\n9;10;86\n', { mode: 0o600 });
});

const erehwon = (args, input = '9 10 86') => runCommand(args, { cwd, input });
const inShell = (script) => runInShell(script, cwd);
const files = () => Object.fromEntries(readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), 'utf8')]));
const UNTOUCHED = { 'old.csv': 'W;H;seed\n9;10;86\n' };

test.each([
  ['a.txt', [], '28207999\n'],
  ['answers', [], '28207999\n'],
  ['-1.csv', [], 'W,H,seed,answer\n9,10,86,28207999\n'],
  ['a.tsv', [], 'W\tH\tseed\tanswer\n9\t10\t86\t28207999\n'],
  ['a.tsv', ['--format', 'csv'], 'W,H,seed,answer\n9,10,86,28207999\n'],
  ['a.JSON', [], `${JSON.stringify(FIRST_RESULT)}\n`],
  ['a.svg', [], expect.stringMatching(/^<svg/)],
  ['a.csv', ['--format', 'text'], '28207999\n'],
  ['a.dat', ['--format', 'csv'], 'W,H,seed,answer\n9,10,86,28207999\n'],
])('--output %s with %j', async (name, flags, content) => {
  expect(await erehwon(['--output', name, ...flags])).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(files()).toEqual({ ...UNTOUCHED, [name]: content });
});

test.each([
  [['-o', 'old.csv'], '9 10 x', 2, 'seed is "x"'],
  [['-o', 'a.xlsx'], undefined, 2, 'the ending ".xlsx" names no format'],
  [['-o', 'absent/a.csv'], undefined, 1, 'cannot write absent/a.csv: ENOENT'],
  [['-o', 'absent/'], undefined, 1, 'cannot write absent/: ENOENT'],
  [['-o', '.'], undefined, 1, 'cannot write .: EISDIR'],
])('%j fails, and changes nothing', async (args, input, status, cause) => {
  expect(await erehwon(args, input)).toEqual({ status, stdout: '', stderr: expect.stringContaining(cause) });
  expect(files()).toEqual(UNTOUCHED);
});

describe("as the shell's > does", () => {
  const ANSWERED = { 'old.csv': 'W,H,seed,answer\n9,10,86,28207999\n' };
  const isRoot = process.getuid() === 0;

  /** Root may write to any file, so there the command runs as nobody, from a copy that nobody may read. */
  async function asPlainUser(folderMode, fileMode) {
    const nodeFlags = isRoot ? ['--import', 'data:text/javascript,process.setuid(65534)'] : [];
    cpSync(dirname(COMMAND), join(work, 'bin'), { recursive: true });
    writeFileSync(join(work, 'package.json'), '{"type": "module"}');
    execFileSync('chmod', ['-R', 'a+rX', work]);
    chmodSync(join(cwd, 'old.csv'), fileMode);
    chmodSync(cwd, folderMode);
    const result = await runCommand(['-o', 'old.csv'], {
      cwd,
      input: '9 10 86',
      command: join(work, 'bin/erehwon.js'),
      nodeFlags,
    });
    chmodSync(cwd, 0o755);
    return result;
  }

  test('it refuses a read-only file', async () => {
    const stderr = expect.stringContaining('cannot write old.csv: EACCES');
    expect(await asPlainUser(0o777, 0o444)).toEqual({ status: 1, stdout: '', stderr });
    expect(files()).toEqual(UNTOUCHED);
  });

  test.each([
    ['is not writable', 0o555],
    ['is sticky', 0o1777],
    ['is open to all', 0o777],
  ])('it writes to a writable file in a folder that %s, and the owner stays', async (_, mode) => {
    expect(await asPlainUser(mode, 0o666)).toEqual({ status: 0, stdout: '', stderr: '' });
    expect([files(), statSync(join(cwd, 'old.csv')).uid]).toEqual([ANSWERED, process.getuid()]);
  });

  test('it keeps the file itself, and so its owner, group, mode and ACLs', async () => {
    if (isRoot) chownSync(join(cwd, 'old.csv'), 1234, 5678);
    const { ino, uid, gid, mode } = statSync(join(cwd, 'old.csv'));
    await erehwon(['-o', 'old.csv']);
    expect([files(), statSync(join(cwd, 'old.csv'))]).toMatchObject([ANSWERED, { ino, uid, gid, mode }]);
  });

  test('it keeps a hard link', async () => {
    linkSync(join(cwd, 'old.csv'), join(cwd, 'hard.csv'));
    await erehwon(['-o', 'old.csv']);
    expect(files()).toEqual({ ...ANSWERED, 'hard.csv': ANSWERED['old.csv'] });
  });

  /** In a mount namespace of its own, so the mounts end with it. */
  const canMount = spawnSync('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'none', work]).status === 0;
  const withMounts = (script) => inShell(`unshare -rm sh -c '${script} 2>&1; echo $?' "$0" '${COMMAND}'`);

  test.runIf(canMount)('it writes to a file that is mounted, as into a container', () => {
    expect(withMounts('touch in.csv; mount --bind old.csv in.csv; "$0" "$1" 9 10 86 -o in.csv')).toBe('0\n');
    expect(files()).toEqual({ ...ANSWERED, 'in.csv': '' });
  });

  test.runIf(canMount)('a copy that fills the disk says where the whole answers are', () => {
    const small = 'mkdir d; mount -t tmpfs -o size=4k none d; touch d/f in; mount --bind d/f in';
    const said = withMounts(`${small}; yes 9 10 86 | head -n 1000 | "$0" "$1" -o in`);
    const [, draft] = /ENOSPC.*It may be cut short. All the answers are in (.*)\.\n1\n$/.exec(said);
    expect(readFileSync(draft, 'utf8')).toBe('28207999\n'.repeat(1000));
  });

  test.runIf(process.platform === 'linux')(
    'it refuses a pipe whose reader is the command itself, as through npx in zsh',
    () => {
      expect(inShell('erehwon 9 10 86 -o /dev/fd/3 3< <(:) 2>&1; echo $?')).toMatch(
        /was not opened for this command.*\n1\n$/,
      );
    },
  );

  test.each([
    [
      'a link to a file that is not there yet',
      'mkdir d; ln -s ../new d/a; ln -s d/a b; erehwon 9 10 86 -o b; test -L b && cat new',
    ],
    ['a named pipe', 'mkfifo pipe; erehwon 9 10 86 -o pipe & cat pipe; wait'],
    ['a process', 'erehwon 9 10 86 -o >(gzip | gunzip) | cat'],
    ['a file that is already open', 'exec 3> out 4< out; erehwon 9 10 86 -o /dev/stdout >&3; cat <&4'],
  ])('it writes to %s', (_, script) => expect(inShell(script)).toBe('28207999\n'));
});

test('a limit on file size is an error, and changes nothing', () => {
  const said = inShell('yes 9 10 86 | head -n 1000 | (ulimit -f 4; erehwon -o old.csv) 2>&1; echo $?');
  expect([said, files()]).toEqual([expect.stringMatching(/^erehwon: cannot write old.csv: EFBIG.*\n1\n$/), UNTOUCHED]);
});

test('a call that fails halfway changes nothing, and claims no answers', async () => {
  const { url, requests } = await startServer((_request, response) =>
    requests.length === 1
      ? sendJson(response, 200, { results: Array(1000).fill(FIRST_RESULT) })
      : sendJson(response, 403, {}),
  );
  const { status, stderr } = await erehwon(
    ['-o', 'old.csv', '--url', url, '--no-sign-request'],
    '9 10 86\n'.repeat(1001),
  );
  expect([status, requests.length, files()]).toEqual([1, 2, UNTOUCHED]);
  expect(stderr).not.toContain('were printed');
});

test("while it is written, the draft of an existing file is its owner's alone", async () => {
  let modes = [];
  const { url } = await startServer((_request, response) => {
    modes = readdirSync(cwd).map((name) => statSync(join(cwd, name)).mode & 0o777);
    sendJson(response, 200, FIRST_RESULT);
  });
  const nodeFlags = ['--import', 'data:text/javascript,process.umask(0)'];
  await runCommand(['-o', 'old.csv', '--url', url, '--no-sign-request'], { cwd, input: '9 10 86', nodeFlags });
  expect(modes).toEqual([0o600, 0o600]);
});

test.each(['SIGINT', 'SIGTERM', 'SIGQUIT'])('%s while it writes changes nothing', SLOW, async (signal) => {
  // SIGQUIT would otherwise leave a core file.
  const child = spawn('sh', ['-c', 'ulimit -c 0; exec "$@"', 'sh', process.execPath, COMMAND, '-o', 'old.csv'], {
    cwd,
  });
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
