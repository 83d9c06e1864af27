import { CALL_LIMITS } from '../contract/limits.ts';
import type { Summary } from '../request/request.ts';

/**
 * The messages of an SQS batch run side by side, but large requests run one at a time. Memory then holds one large result,
 * and if time runs out, the earlier ones are already stored.
 */
export class Turns {
  #last: Promise<void> = Promise.resolve();

  /** Runs one message's `work`. Once that has waited for a turn, it keeps the turn until it ends. */
  async during<T>(work: (waitForTurn: (request: Summary) => Promise<void>) => Promise<T>): Promise<T> {
    const end = Promise.withResolvers<void>();
    let turn: Promise<void> | undefined;
    const waitForTurn = async (request: Summary): Promise<void> => {
      if (!turn && isLarge(request)) [turn, this.#last] = [this.#last, end.promise];
      await turn;
    };
    return work(waitForTurn).finally(end.resolve);
  }
}

function isLarge({ count, listedTolls }: Summary): boolean {
  return count > CALL_LIMITS.puzzles || listedTolls > CALL_LIMITS.listedTolls / 10;
}
