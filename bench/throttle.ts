import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { WHOLE_CPU_MB } from '../functions/contract/sizing.ts';

/** Holds one process at a time to the share of a CPU that Lambda gives a size. */
export class Throttle {
  readonly #child = fork(join(import.meta.dirname, 'processes/throttle.mjs'));

  /** With no `pid`, it lets the last process go. */
  async hold(pid?: number, memoryMb: number = WHOLE_CPU_MB): Promise<void> {
    this.#child.send({ pid, share: memoryMb / WHOLE_CPU_MB });
    await once(this.#child, 'message');
  }

  async end(): Promise<void> {
    await this.hold();
    this.#child.disconnect();
  }
}
