import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { onTestFinished } from 'vitest';

const PROGRAM = `const { handler } = await import(process.argv[1]);
  const context = { awsRequestId: 'id', getRemainingTimeInMillis: () => 75_000 };
  process.on('message', async (event) => process.send(await handler(event, context)));
  process.send('loaded');`;

/** The bundle in a process of its own, which a test can freeze. It has only these variables, and lasts for one test. */
export function startInstance(folder, env) {
  const args = ['--input-type=module', '--eval', PROGRAM, pathToFileURL(join(folder, 'index.mjs')).href];
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'pipe', 'ipc'] });
  onTestFinished(() => child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => {
      output += text;
    });
  }
  const crashed = once(child, 'close').then(() => new Error(`The instance ended: ${output}`));
  async function nextMessage() {
    const next = await Promise.race([once(child, 'message'), crashed]);
    if (next instanceof Error) throw next;
    return next[0];
  }
  const loaded = nextMessage();
  return {
    loaded,
    output: () => output,
    signal: (name) => child.kill(name),
    async invoke(event) {
      await loaded;
      child.send(event);
      return nextMessage();
    },
  };
}
