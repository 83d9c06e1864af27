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
 * Builds the function, and returns its folder. If the build fails, it prints the error and returns undefined.
 * Each build gets a new folder, since a call that is under way may still load from the last one. It also gets a new
 * process, since the build imports some of the source that has changed.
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
 * Resolves at the next change to the source. It watches each folder separately, because a recursive watch loses a file
 * that is saved by renaming.
 */
export async function sourceChange(): Promise<void> {
  const inner = readdirSync(SOURCE, { recursive: true, withFileTypes: true }).filter((entry) => entry.isDirectory());
  const watchers = [SOURCE, ...inner.map(({ parentPath, name }) => join(parentPath, name))].map((path) => watch(path));
  await Promise.race(watchers.map((watcher) => once(watcher, 'change')));
  for (const watcher of watchers) watcher.close();
  await sleep(SETTLE_MS);
}
