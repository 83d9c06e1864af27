import { CALL_LIMITS } from '../contract/limits.ts';
import type { Summary } from '../request/request.ts';

let lastTurn: Promise<void> = Promise.resolve();

/**
 * The messages of an SQS batch run side by side, but large requests run one at a time. Memory then holds one large result,
 * and if time runs out, the earlier ones are already stored.
 */
export class Turn {
  #end: (() => void) | undefined;

  /** A run that starts again, for a newer upload, keeps the turn that it has. */
  async waitIfLarge({ count, listedTolls }: Summary): Promise<void> {
    const isLarge = count > CALL_LIMITS.puzzles || listedTolls > CALL_LIMITS.listedTolls / 10;
    if (!isLarge || this.#end) return;
    const previous = lastTurn;
    lastTurn = new Promise((resolve) => {
      this.#end = resolve;
    });
    await previous;
  }

  end(): void {
    this.#end?.();
  }
}
