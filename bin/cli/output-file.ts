import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, isAbsolute, sep } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { printable } from '../../functions/util/text.ts';
import { Failure } from './failure.ts';
import type { Sink } from './output.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];
/** Such a name stands for a file that is already open, which a rename would not reach. */
const DESCRIPTOR = /^\/(?:dev|proc\/[^/]+)\/fd\//;

/**
 * Runs `work`, and sends what it writes where the shell's `>` would. A plain file is replaced only at the end, so it stays
 * as it was if the work fails or is interrupted.
 */
export async function writeToFile(name: string, work: (write: Sink) => Promise<void>): Promise<void> {
  function attempt<T>(step: () => T): T {
    try {
      return step();
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      // As on standard output, a reader that has had enough is no failure.
      if (code === 'EPIPE') process.exit(0);
      throw new Failure(`cannot write ${printable(`${name}: ${message.split(',')[0]}`)}`, 'Choose another --output.');
    }
  }

  const old = attempt(() => fs.statSync(name, { throwIfNoEntry: false }));
  if (old?.isDirectory())
    throw new Failure(`${printable(name)} is a folder, not a plain file`, 'Choose another --output.');
  const target = attempt(() => followLinks(name));
  const isStream = old !== undefined && (!old.isFile() || DESCRIPTOR.test(target));
  if (old && isNodesOwnPipe(target, old)) {
    const hint = 'npx does not pass it on. Send standard output there instead, with --format.';
    throw new Failure(`${printable(name)} was not opened for this command`, hint);
  }
  // A rename asks only for the folder's permission, so it would replace a read-only file.
  if (old) attempt(() => fs.accessSync(name, fs.constants.W_OK));
  const path = isStream ? name : temporaryBeside(target);
  const file = attempt(() => fs.openSync(path, isStream ? 'w' : 'wx'));
  if (old && !isStream) attempt(() => fs.fchmodSync(file, old.mode));

  await work(async (text) => {
    attempt(() => fs.writeFileSync(file, text));
    // A signal is heard only by the event loop.
    await yieldToEventLoop();
  });
  if (!isStream) attempt(() => fs.fsyncSync(file));
  attempt(() => fs.closeSync(file));
  if (!isStream) attempt(() => fs.renameSync(path, target));
}

/** Through npx, the number that zsh gives `>(…)` belongs to a pipe inside Node, which holds both ends. It would swallow the answers. */
function isNodesOwnPipe(path: string, file: fs.Stats): boolean {
  if (!DESCRIPTOR.test(path) || !file.isFIFO()) return false;
  return fs.readdirSync('/dev/fd').some((descriptor) => {
    // On Linux each descriptor is a link, whose mode says how it was opened.
    const link = fs.lstatSync(`/dev/fd/${descriptor}`, { throwIfNoEntry: false });
    const isReadEnd = link?.isSymbolicLink() && (link.mode & fs.constants.S_IWUSR) === 0;
    return isReadEnd && fs.fstatSync(Number(descriptor)).ino === file.ino;
  });
}

/** Where a chain of links ends, whether or not a file is there yet. */
function followLinks(path: string): string {
  if (DESCRIPTOR.test(path) || !fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  const next = fs.readlinkSync(path);
  // path.join would drop a `..` together with the folder before it, which may be a link too.
  return followLinks(isAbsolute(next) ? next : dirname(path) + sep + next);
}

/** A name on the same file system, as a rename needs. Whatever has that name is removed when the process ends. */
function temporaryBeside(target: string): string {
  const path = `${dirname(target)}${sep}.erehwon-${randomUUID()}.tmp`;
  const remove = (): void => {
    if (fs.existsSync(path)) fs.rmSync(path);
  };
  process.once('exit', remove);
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      remove();
      process.kill(process.pid, signal);
    });
  }
  return path;
}
