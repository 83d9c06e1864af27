import { execFile, execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './folders.ts';

export const COMMAND = join(ROOT, JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).bin.erehwon);

/** Runs the built command. It does not block, so a server in this process can answer it. */
export function runCommand(args, { input = '', command = COMMAND, nodeFlags = [], ...options } = {}) {
  return new Promise((resolve) => {
    const settings = { maxBuffer: Infinity, ...options };
    const child = execFile(process.execPath, [...nodeFlags, command, ...args], settings, (_, stdout, stderr) =>
      resolve({ status: child.exitCode, stdout, stderr }),
    );
    child.stdin.on('error', () => {}).end(input);
  });
}

/** Runs a bash script in which `erehwon` is the built command, and returns what it prints. */
export function runInShell(script, cwd) {
  const args = ['-c', `erehwon() { "$0" '${COMMAND}' "$@"; }; ${script}`, process.execPath];
  return execFileSync('bash', args, { cwd, encoding: 'utf8', stdio: 'pipe' });
}
