import { randomUUID } from 'node:crypto';
import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { printable } from '../../functions/util/text.ts';
import { Failure } from './failure.ts';
import type { Sink } from './output.ts';

/** Runs `work`, and puts all that it wrote in the place of the file. If it fails or is interrupted, nothing changes. */
export async function replaceFile(name: string, work: (write: Sink) => Promise<void>): Promise<void> {
  function attempt<T>(step: () => T): T {
    try {
      return step();
    } catch (error) {
      const [cause] = (error as Error).message.split(',');
      throw new Failure(`cannot write ${printable(`${name}: ${cause}`)}`, 'Choose another --output.');
    }
  }

  const old = attempt(() => statSync(name, { throwIfNoEntry: false }));
  if (old && !old.isFile()) throw new Failure(`${printable(name)} is not a plain file`, 'Choose another --output.');
  // A link keeps pointing at the file. A rename works only within one file system, so the draft goes beside it.
  const target = old ? realpathSync(name) : name;
  const draft = join(dirname(target), `.erehwon-${randomUUID()}.tmp`);
  const discard = (): void => rmSync(draft, { force: true });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.once(signal, () => {
      discard();
      process.kill(process.pid, signal);
    });
  }

  const file = attempt(() => openSync(draft, 'wx'));
  process.once('exit', discard);
  if (old) attempt(() => fchmodSync(file, old.mode));
  await work(async (text) => {
    attempt(() => writeFileSync(file, text));
    // A signal is heard only between turns of the event loop.
    await nextTurn();
  });
  attempt(() => {
    fsyncSync(file);
    closeSync(file);
    renameSync(draft, target);
  });
}
