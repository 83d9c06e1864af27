import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, sep } from 'node:path';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];
const COPY_CHUNK_BYTES = 1024 * 1024;

/** A temporary file that takes the place of `target` once it is whole. It is removed when the process ends. */
export class TemporaryFile {
  readonly path: string;
  readonly file: number;
  /** True while the target is half written. The draft is then the only whole copy, and is not removed. */
  isNeeded = false;
  readonly #target: string;

  /** Beside the target if that is allowed, since a rename cannot leave the file system. */
  constructor(target: string, exists: boolean) {
    const name = `${sep}.erehwon-${randomUUID()}.tmp`;
    this.#target = target;
    this.path = dirname(target) + name;
    this.#removeAtEnd();
    try {
      // The target may be private.
      this.file = fs.openSync(this.path, 'wx+', exists ? 0o600 : 0o666);
    } catch (error) {
      if (!exists) throw error;
      this.path = tmpdir() + name;
      this.file = fs.openSync(this.path, 'wx+', 0o600);
    }
  }

  /** It never yields to the event loop, so none of the signals above can stop it halfway. */
  replaceTarget(): void {
    if (!this.#rename()) this.#copy();
  }

  /** False if a rename is not possible, or would change the target's links, owner or mode. Node cannot see ACLs. */
  #rename(): boolean {
    const old = fs.lstatSync(this.#target, { throwIfNoEntry: false });
    if (old && (!old.isFile() || old.nlink > 1 || dirname(this.path) !== dirname(this.#target))) return false;
    try {
      if (old) fs.fchownSync(this.file, old.uid, old.gid);
      if (old) fs.fchmodSync(this.file, old.mode);
      fs.renameSync(this.path, this.#target);
      return true;
    } catch {
      // The file is someone else's, or is a mount point.
      return false;
    }
  }

  /**
   * A full disk or SIGKILL leaves the target cut short, and all the answers in the draft. `fs.copyFile` would set the target's
   * mode, and delete the target if it failed.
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
