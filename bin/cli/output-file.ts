import * as fs from 'node:fs';
import { dirname, isAbsolute, sep } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { printable } from '../../functions/util/text.ts';
import { Failure } from './failure.ts';
import type { Sink } from './output.ts';
import { TemporaryFile } from './temporary-file.ts';

const CHOOSE_ANOTHER = 'Choose another file for the answers.';
/** Such a name stands for a file that is already open, which a rename would not reach. */
const DESCRIPTOR = /^\/(?:dev|proc\/[^/]+)\/fd\//;

/**
 * Runs `work`, and sends what it writes where the shell's `>` would. A plain file is replaced only at the end, so it stays
 * as it was if the work fails or is interrupted, or if `beforeReplacing` throws.
 */
export async function writeToFile(
  name: string,
  work: (write: Sink) => Promise<void>,
  beforeReplacing: (target: string) => void,
): Promise<void> {
  let temporary: TemporaryFile | undefined;
  function attempt<T>(step: () => T): T {
    try {
      return step();
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      // As on standard output, a reader that has had enough is no failure.
      if (code === 'EPIPE') process.exit(0);
      const hint = temporary?.isNeeded
        ? `It is cut short. All the answers are in ${printable(temporary.path)}.`
        : CHOOSE_ANOTHER;
      throw new Failure(`cannot write ${printable(`${name}: ${message.split(',')[0]}`)}`, hint);
    }
  }

  const old = attempt(() => fs.statSync(name, { throwIfNoEntry: false }));
  if (old?.isDirectory()) throw new Failure(`${printable(name)} is a folder, not a plain file`, CHOOSE_ANOTHER);
  const target = attempt(() => followLinks(name));
  if (old && isNodesInternalPipe(target, old)) {
    const hint = 'npx does not pass it on. Send standard output there instead, with --format.';
    throw new Failure(`${printable(name)} was not opened for this command`, hint);
  }
  // A rename asks only for the folder's permission, so it would replace a read-only file.
  if (old) attempt(() => fs.accessSync(name, fs.constants.W_OK));
  if (!old || old.isFile()) temporary = attempt(() => new TemporaryFile(target, old !== undefined));
  const file = temporary?.file ?? attempt(() => fs.openSync(name, 'w'));

  await work(async (text) => {
    attempt(() => fs.writeFileSync(file, text));
    // A signal is heard only by the event loop.
    await yieldToEventLoop();
  });
  if (temporary) {
    attempt(() => fs.fsyncSync(file));
    beforeReplacing(target);
    attempt(() => temporary.replaceTarget());
  }
  attempt(() => fs.closeSync(file));
}

/** Through npx, the number that zsh gives `>(…)` belongs to a pipe inside Node, which holds both ends. It would swallow the answers. */
function isNodesInternalPipe(path: string, file: fs.Stats): boolean {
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
