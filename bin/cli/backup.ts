import * as fs from 'node:fs';
import { printable } from '../../functions/util/text.ts';
import { Failure } from './failure.ts';

/**
 * Writes `content` to a backup file beside `path`, with the same mode, and returns the backup's name. The name is the
 * first of `path.orig`, `path.orig.1` and so on that is free, so no file is overwritten.
 */
export function writeBackup(path: string, content: Buffer | string): string {
  for (let number = 0; ; number++) {
    const name = number === 0 ? `${path}.orig` : `${path}.orig.${number}`;
    try {
      createLike(fs.statSync(path), name, content);
      return name;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'EEXIST') continue;
      throw new Failure(
        `cannot keep the original as ${printable(`${name}: ${message.split(',')[0]}`)}`,
        'The input was not replaced. Save it as UTF-8 first, or write to another file.',
      );
    }
  }
}

function createLike({ uid, gid, mode }: fs.Stats, name: string, content: Buffer | string): void {
  // The original may be private, so let only this user read the copy until it is complete.
  const file = fs.openSync(name, 'wx', 0o600);
  try {
    fs.writeFileSync(file, content);
    try {
      fs.fchownSync(file, uid, gid);
    } catch {
      // The original belongs to someone else, so the copy stays ours.
    }
    fs.fchmodSync(file, mode);
    fs.fsyncSync(file);
  } catch (error) {
    fs.rmSync(name);
    throw error;
  } finally {
    fs.closeSync(file);
  }
}
