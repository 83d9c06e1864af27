import * as fs from 'node:fs';
import { dirname, isAbsolute, sep } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { printable } from '../../functions/util/text.ts';
import { Failure } from './failure.ts';
import type { Sink } from './output.ts';
import { TemporaryFile } from './temporary-file.ts';

const CHOOSE_ANOTHER = 'Choose another file for the answers.';
/** Matches the path of an open file descriptor, such as /dev/fd/3. A rename cannot replace the file behind it. */
const DESCRIPTOR = /^\/(?:dev|proc\/[^/]+)\/fd\//;

/**
 * Runs `work`, and writes its output to `name`, as the shell's `>` would. A regular file is replaced only at the end.
 * So the old file survives if the work fails or is interrupted, or if `beforeReplacing` throws.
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
      // The reader has closed the pipe, as `head` does. That is not an error, so exit quietly.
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
  // Check that the old file may be written. A rename needs only the folder's permission, and would replace a read-only
  // file.
  if (old) attempt(() => fs.accessSync(name, fs.constants.W_OK));
  if (!old || old.isFile()) temporary = attempt(() => new TemporaryFile(target, old !== undefined));
  const file = temporary?.file ?? attempt(() => fs.openSync(name, 'w'));

  await work(async (text) => {
    attempt(() => fs.writeFileSync(file, text));
    // Give the event loop a turn, so that signals such as Ctrl-C are handled.
    await yieldToEventLoop();
  });
  if (temporary) {
    attempt(() => fs.fsyncSync(file));
    beforeReplacing(target);
    attempt(() => temporary.replaceTarget());
  }
  attempt(() => fs.closeSync(file));
}

/**
 * Whether `path` names a pipe whose reading end is in this same process. Answers written to such a pipe would be lost.
 * This happens with zsh's `>(…)` under npx. zsh gives a path such as /dev/fd/12, but npx does not pass descriptor 12
 * on. That number may then belong to one of Node's own pipes.
 */
function isNodesInternalPipe(path: string, file: fs.Stats): boolean {
  if (!DESCRIPTOR.test(path) || !file.isFIFO()) return false;
  return fs.readdirSync('/dev/fd').some((descriptor) => {
    // On Linux each descriptor is a symbolic link, and the link's mode shows whether it was opened for writing.
    const link = fs.lstatSync(`/dev/fd/${descriptor}`, { throwIfNoEntry: false });
    const isReadEnd = link?.isSymbolicLink() && (link.mode & fs.constants.S_IWUSR) === 0;
    return isReadEnd && fs.fstatSync(Number(descriptor)).ino === file.ino;
  });
}

/** Follows a chain of symbolic links, and returns the path at its end. That path does not have to exist yet. */
function followLinks(path: string): string {
  if (DESCRIPTOR.test(path) || !fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  const next = fs.readlinkSync(path);
  // Do not use path.join here. It would shorten `a/../b` to `b`, which is wrong if the folder `a` is a link.
  return followLinks(isAbsolute(next) ? next : dirname(path) + sep + next);
}
