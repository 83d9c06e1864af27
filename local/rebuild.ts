import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, watch } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const ROOT = join(import.meta.dirname, '..');
const SOURCE = join(ROOT, 'functions');
/** Wait this long after a change before building, because an editor saves a file in several steps. */
const SETTLE_MS = 100;

const builds = mkdtempSync(join(tmpdir(), 'erehwon-'));
process.on('exit', () => rmSync(builds, { recursive: true, force: true }));

/**
 * Builds the function, and returns the bundle's folder. If the build fails, prints the error and returns undefined.
 * Each build gets a new folder, since a call that is under way may still load files from the previous folder.
 * Each build also runs in a new process. The build script imports modules from functions/, and a reused process would
 * keep their old versions in its cache.
 */
export async function buildFunction(): Promise<string | undefined> {
  const folder = mkdtempSync(join(builds, 'function-'));
  const [status] = await once(
    spawn(process.execPath, [join(ROOT, 'build/function.ts'), folder], { stdio: 'inherit' }),
    'exit',
  );
  return status === 0 ? folder : undefined;
}

/**
 * Resolves at the next change under functions/. Each folder is watched separately, because a recursive watch stops
 * seeing a file once an editor saves it by renaming another file over it.
 */
export async function sourceChange(): Promise<void> {
  const inner = readdirSync(SOURCE, { recursive: true, withFileTypes: true }).filter((entry) => entry.isDirectory());
  const watchers = [SOURCE, ...inner.map(({ parentPath, name }) => join(parentPath, name))].map((path) => watch(path));
  await Promise.race(watchers.map((watcher) => once(watcher, 'change')));
  for (const watcher of watchers) watcher.close();
  await sleep(SETTLE_MS);
}
