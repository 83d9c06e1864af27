import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, sep } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { printable } from '../../functions/util/text.ts';
import { Failure, fileFailure } from './failure.ts';
import type { Sink } from './output.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];
const COPY_CHUNK_BYTES = 1024 * 1024;

/** A temporary file in which the answers are finished. It is removed when the process ends, unless `isKept` is set. */
interface Draft {
  readonly path: string;
  readonly file: number;
  isKept: boolean;
}

/**
 * Runs `work`, and writes its output to `target`, as the shell's `>` would. A regular file is touched only at the end.
 * So the old file survives if the work fails or is interrupted, or if `beforeReplacing` throws.
 */
export async function writeToFile(
  target: string,
  work: (write: Sink) => Promise<void>,
  beforeReplacing: () => void,
): Promise<void> {
  function attempt<T>(step: () => T, hint = 'Choose another file for the answers.'): T {
    try {
      return step();
    } catch (error) {
      // The reader has closed the pipe, as `head` does. That is not an error, so exit quietly.
      if ((error as NodeJS.ErrnoException).code === 'EPIPE') process.exit(0);
      throw fileFailure(`cannot write ${target}`, error, hint);
    }
  }

  const old = attempt(() => fs.statSync(target, { throwIfNoEntry: false }));
  if (old && isNodesInternalPipe(target, old)) {
    const hint = 'npx does not pass it on. Send standard output there instead, with --format.';
    throw new Failure(`${printable(target)} was not opened for this command`, hint);
  }
  if (old) attempt(() => fs.accessSync(target, fs.constants.W_OK));
  const draft = !old || old.isFile() ? attempt(() => openDraft(target, old !== undefined)) : undefined;
  const file = draft?.file ?? attempt(() => fs.openSync(target, 'w'));
  await work(async (text) => {
    attempt(() => fs.writeFileSync(file, text));
    // Give the event loop a turn, so that signals such as Ctrl-C are handled.
    await yieldToEventLoop();
  });
  attempt(() => fs.closeSync(file));
  if (!draft) return;

  // The rest is synchronous, so that no signal handler can stop it halfway.
  beforeReplacing();
  draft.isKept = true;
  const hint = `It may be cut short. All the answers are in ${printable(draft.path)}.`;
  // Copy into a file or a link that exists, since a rename would lose its owner, mode, links and ACLs.
  if (fs.lstatSync(target, { throwIfNoEntry: false })) attempt(() => copy(draft.path, target), hint);
  else attempt(() => fs.renameSync(draft.path, target), hint);
  draft.isKept = false;
}

/** Creates the draft beside the target. If the target exists in a folder that is closed to us, it uses `tmpdir`. */
function openDraft(target: string, exists: boolean): Draft {
  // With a letter added, the folder of `new/` is `new`, so that such a name fails now and not at the end.
  if (!exists) return createDraft(dirname(`${target}x`), 0o666);
  // The target may be private, so only this user may read its draft.
  try {
    return createDraft(dirname(fs.realpathSync.native(target)), 0o600);
  } catch {
    return createDraft(tmpdir(), 0o600);
  }
}

function createDraft(folder: string, mode: number): Draft {
  const path = `${folder}${sep}.erehwon-${crypto.randomUUID()}.tmp`;
  let draft: Draft | undefined;
  function remove(): void {
    if (draft && !draft.isKept) fs.rmSync(path, { force: true });
  }
  process.once('exit', remove);
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      remove();
      process.kill(process.pid, signal);
    });
  }
  draft = { path, file: fs.openSync(path, 'wx', mode), isKept: false };
  return draft;
}

/** `fs.copyFile` is not used, because it changes the target's mode, and deletes the target when a copy fails. */
function copy(path: string, target: string): void {
  const [source, file] = [fs.openSync(path, 'r'), fs.openSync(target, 'w')];
  const chunk = Buffer.alloc(COPY_CHUNK_BYTES);
  for (let at = 0, length = 1; length > 0; at += length) {
    length = fs.readSync(source, chunk, 0, chunk.length, at);
    fs.writeFileSync(file, chunk.subarray(0, length));
  }
  fs.fsyncSync(file);
  fs.closeSync(file);
}

/**
 * Whether `path` names a pipe whose reading end is in this same process. Answers written to such a pipe would be lost.
 * This happens with zsh's `>(…)` under npx. zsh gives a path such as /dev/fd/12, but npx does not pass descriptor 12
 * on. That number may then belong to one of Node's own pipes.
 */
function isNodesInternalPipe(path: string, file: fs.Stats): boolean {
  if (!/^\/(?:dev|proc\/[^/]+)\/fd\//.test(path) || !file.isFIFO()) return false;
  return fs.readdirSync('/dev/fd').some((descriptor) => {
    // On Linux each descriptor is a symbolic link, and the link's mode shows whether it was opened for writing.
    const link = fs.lstatSync(`/dev/fd/${descriptor}`, { throwIfNoEntry: false });
    const isReadEnd = link?.isSymbolicLink() && (link.mode & fs.constants.S_IWUSR) === 0;
    return isReadEnd && fs.fstatSync(Number(descriptor)).ino === file.ino;
  });
}
