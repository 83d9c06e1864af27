import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';

/** Starts a command in a process group of its own, as a terminal does, on free ports unless `env` says otherwise. */
export function startServerProcess([command, ...args], cwd, env = {}) {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, PORT: '0', LOCAL_AWS_PORT: '0', ...env },
    detached: true,
  });
  let output = '';
  let isRunning = true;
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => {
      output += text;
    });
  }
  // 'close' waits for every process that holds the pipes, not just the first.
  const ended = once(child, 'close').then(([status]) => {
    isRunning = false;
    return { status, output };
  });
  onTestFinished(() => isRunning && process.kill(-child.pid, 'SIGKILL'));
  return {
    ended,
    output: () => output,
    kill: (signal) => child.kill(signal),
    type: (text) => child.stdin.end(text),
    async welcome() {
      await expect.poll(() => output, { timeout: 170_000 }).toContain('Ctrl-C');
      const [, apiUrl, awsUrl] = /running at (\S+), .* at (\S+)\./.exec(output);
      return { apiUrl, awsUrl, text: output };
    },
    pressCtrlC() {
      process.kill(-child.pid, 'SIGINT');
      return ended;
    },
  };
}
