import { type BigIntStats, closeSync, openSync, readSync } from 'node:fs';
import { printable } from '../../functions/util/text.ts';
import { Failure } from './failure.ts';
import { type Input, statRegularFile } from './input.ts';

// The answers may be written over the input file. These checks make sure that the user loses no data by that.

const COMPARE_CHUNK_BYTES = 1024 * 1024;

/**
 * Returns undefined unless `output` is the input file, or holds the same bytes. Otherwise it runs a check, and returns
 * that check for later use. The check throws if the file has changed since it was read, or was not read whole.
 * `before` holds the output file's stats from before the input was read.
 */
export function guardInput(
  output: string,
  before: BigIntStats | undefined,
  { content, file }: Input,
): (() => void) | undefined {
  const seen = statRegularFile(output);
  if (!seen || typeof content === 'string' || content.length === 0) return undefined;
  const isSameFile = file !== undefined && file.dev === before?.dev && file.ino === before.ino;
  const size = BigInt(content.length);
  // Piped input has no stats, so compare its bytes with the start of the output file. A longer file still counts as the
  // input, so that the check below refuses to overwrite its unread end.
  const holdsContent = (file ? seen.size === size : seen.size >= size) && startsWith(output, content);
  if (!isSameFile && !holdsContent) return undefined;

  function checkUnchanged(): void {
    const now = statRegularFile(output);
    if (holdsContent && now?.size === size && now.ino === seen?.ino && now.mtimeNs === seen.mtimeNs) return;
    throw new Failure(
      `${printable(output)} is the input, but has changed since it was read, or was not read whole`,
      'It was not replaced. Try again, or write to another file.',
    );
  }
  checkUnchanged();
  return checkUnchanged;
}

function startsWith(path: string, start: Buffer): boolean {
  try {
    const file = openSync(path, 'r');
    const chunk = Buffer.alloc(COMPARE_CHUNK_BYTES);
    let isSame = true;
    for (let at = 0; isSame && at < start.length; at += chunk.length) {
      const expected = start.subarray(at, at + chunk.length);
      isSame = expected.equals(chunk.subarray(0, readSync(file, chunk, 0, expected.length, at)));
    }
    closeSync(file);
    return isSame;
  } catch {
    // A file that cannot be read cannot have been the input.
    return false;
  }
}
