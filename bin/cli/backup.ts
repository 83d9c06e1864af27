import * as fs from 'node:fs';
import { relative } from 'node:path';
import { printable } from '../../functions/util/text.ts';
import { Failure, fileFailure } from './failure.ts';
import { statRegularFile } from './input.ts';
import { say } from './output.ts';

// The file that `-o` names may be the only copy of the input. If the input holds that file's bytes, the file is first
// kept under another name.

/** Only this much of a file is compared with the input. If the rest differs, the cost is one needless backup. */
const SAMPLE_BYTES = 64 * 1024;
const NOT_REPLACED = 'It was not replaced. Try again, or write to another file.';

/** What a file was like at one moment. */
interface Snapshot {
  readonly start: Buffer;
  /** This changes whenever the file is written or replaced. */
  readonly version: string;
}

/** Returns undefined unless the target is a file that can be read, and is not empty. No other can be the input. */
export function snapshotOf(target: string | undefined): Snapshot | undefined {
  const stats = target === undefined ? undefined : statRegularFile(target);
  if (target === undefined || !stats?.size) return undefined;
  try {
    const file = fs.openSync(target, 'r');
    const chunk = Buffer.alloc(SAMPLE_BYTES);
    const start = chunk.subarray(0, fs.readSync(file, chunk, 0, chunk.length, 0));
    fs.closeSync(file);
    return { start, version: `${stats.ino} ${stats.size} ${stats.mtimeNs}` };
  } catch {
    return undefined;
  }
}

/**
 * Returns the step to take just before the target is replaced. If the target is the input, that step keeps a copy of
 * it, and throws if it cannot or if the target has changed. `before` is from before the input was read.
 */
export function backupFor(
  target: string | undefined,
  input: Buffer | string,
  before: Snapshot | undefined,
): () => void {
  // The target may have been edited while the input was on its way, so look at it again.
  const isInput = [before, snapshotOf(target)].some((snapshot) => snapshot && holds(input, snapshot));
  if (target === undefined || !isInput) return () => {};
  const checkUnchanged = (): void => {
    if (snapshotOf(target)?.version !== before?.version)
      throw new Failure(`${printable(target)} is the input, and has changed during this run`, NOT_REPLACED);
  };
  return () => {
    checkUnchanged();
    say(`the original is kept as ${printable(copyToFreeName(relative('.', fs.realpathSync.native(target))))}`);
    // A large copy takes a while, so check again.
    checkUnchanged();
  };
}

/** Whether the input holds the file, as after `cat a.csv t.csv |`, or the start of it, as after `head t.csv |`. */
function holds(input: Buffer | string, { start }: Snapshot): boolean {
  return typeof input !== 'string' && input.includes(start.subarray(0, input.length));
}

/** Copies a file to the first free name of `path.orig`, `path.orig.1` and so on, and returns that name. */
function copyToFreeName(path: string): string {
  for (let number = 0; ; number++) {
    const name = number === 0 ? `${path}.orig` : `${path}.orig.${number}`;
    try {
      // `copyFile` keeps the mode, and removes a copy that fails halfway.
      fs.copyFileSync(path, name, fs.constants.COPYFILE_EXCL);
      const file = fs.openSync(name, 'r+');
      // The mode was meant for the original's group. If the copy has another group, only its owner may read it.
      if (fs.fstatSync(file).gid !== fs.statSync(path).gid) fs.fchmodSync(file, 0o600);
      fs.fsyncSync(file);
      fs.closeSync(file);
      return name;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST') continue;
      throw fileFailure(`cannot keep the original as ${name}`, error, NOT_REPLACED);
    }
  }
}
