import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { ROOT } from './folders.ts';

/** Interactive, as at a terminal, where zsh takes no comments. Neither reads a start-up file. */
export const SHELLS = { bash: ['bash', '--norc', '-i'], zsh: ['zsh', '-f', '-i'] };

export function shellBlocks(page) {
  return Array.from(readFileSync(join(ROOT, page), 'utf8').matchAll(/```sh\n(.*?)```/gs), ([, block]) => block);
}

/** The blocks of TypeScript that follow a heading. */
export function typeScriptUnder(page, heading) {
  const [, rest] = readFileSync(join(ROOT, page), 'utf8').split(`# ${heading}\n`);
  return Array.from(rest.matchAll(/```ts\n(.*?)```/gs), ([, block]) => block);
}

/** Pastes the blocks, aimed at a local stack's own ports. The shell stops at the first command that fails. */
export async function paste([command, ...args], blocks, { apiUrl, awsUrl }, options) {
  // Detached, it has no terminal, and so reads what is pasted.
  const shell = spawn(command, [...args, '-e'], { ...options, detached: true });
  const hosts = { '127.0.0.1:3000': URL.parse(apiUrl)?.host, '127.0.0.1:4566': URL.parse(awsUrl)?.host };
  // In one pass, since a free port such as 45669 can start like the other default.
  shell.stdin.end(blocks.join('').replace(/127\.0\.0\.1:\d+/g, (host) => hosts[host] ?? host));
  const [stdout, stderr, [status]] = await Promise.all([text(shell.stdout), text(shell.stderr), once(shell, 'close')]);
  return { status, stdout, stderr };
}
