import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, sep } from 'node:path';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];
const COPY_CHUNK_BYTES = 1024 * 1024;

/**
 * A temporary file that is written in full and then replaces `target`. If the temporary file is still there when the
 * process ends, it is removed, unless `isNeeded` is true.
 */
export class TemporaryFile {
  readonly path: string;
  readonly file: number;
  /**
   * True while the target is half written. This file is then the only whole copy of the answers, so it is not removed.
   */
  isNeeded = false;
  readonly #target: string;

  /**
   * Creates the temporary file beside the target, since a rename cannot cross file systems. If that fails and the
   * target already exists, the file is created in the system's temporary folder instead.
   */
  constructor(target: string, exists: boolean) {
    const name = `${sep}.erehwon-${randomUUID()}.tmp`;
    this.#target = target;
    this.path = dirname(target) + name;
    this.#removeAtEnd();
    try {
      // An existing target may be private, so in that case let only this user read the temporary file for now.
      this.file = fs.openSync(this.path, 'wx+', exists ? 0o600 : 0o666);
    } catch (error) {
      if (!exists) throw error;
      this.path = tmpdir() + name;
      this.file = fs.openSync(this.path, 'wx+', 0o600);
    }
  }

  /** Replaces the target with this file. It is synchronous, so that no signal handler can stop it halfway. */
  replaceTarget(): void {
    if (!this.#rename()) this.#copy();
  }

  /**
   * Renames this file to the target. Returns false if a rename is impossible, would break the target's hard links, or
   * would change its owner or mode. A rename may still lose the target's ACLs, since Node cannot see them.
   */
  #rename(): boolean {
    const old = fs.lstatSync(this.#target, { throwIfNoEntry: false });
    if (old && (!old.isFile() || old.nlink > 1 || dirname(this.path) !== dirname(this.#target))) return false;
    try {
      if (old) fs.fchownSync(this.file, old.uid, old.gid);
      if (old) fs.fchmodSync(this.file, old.mode);
      fs.renameSync(this.path, this.#target);
      return true;
    } catch {
      // The target belongs to someone else, or is a mount point.
      return false;
    }
  }

  /**
   * Copies this file's bytes into the target. If a full disk or a SIGKILL stops the copy, the target is cut short, but
   * this file still has all the answers.
   * `fs.copyFile` is not used, because it changes the target's mode, and deletes the target when a copy fails.
   */
  #copy(): void {
    const target = fs.openSync(this.#target, 'w');
    this.isNeeded = true;
    const chunk = Buffer.alloc(COPY_CHUNK_BYTES);
    for (let at = 0, length = 1; length > 0; at += length) {
      length = fs.readSync(this.file, chunk, 0, chunk.length, at);
      fs.writeFileSync(target, chunk.subarray(0, length));
    }
    fs.fsyncSync(target);
    fs.closeSync(target);
    this.isNeeded = false;
  }

  #removeAtEnd(): void {
    const remove = (): void => {
      if (!this.isNeeded && fs.existsSync(this.path)) fs.rmSync(this.path);
    };
    process.once('exit', remove);
    for (const signal of SIGNALS) {
      process.once(signal, () => {
        remove();
        process.kill(process.pid, signal);
      });
    }
  }
}
