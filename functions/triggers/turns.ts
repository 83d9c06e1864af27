import { CALL_LIMITS } from '../contract/limits.ts';
import { isGzip } from '../request/decode/gzip.ts';

/** No shorter text holds more puzzles than one call may. */
const LARGE_SIZE = CALL_LIMITS.puzzles * '1 1 1\n'.length;

/**
 * The messages of an SQS batch run side by side, but large requests run one at a time. Memory then holds one large request,
 * and if time runs out, the earlier ones are already stored.
 */
export class Turns {
  #last: Promise<void> = Promise.resolve();

  /** Runs the `work` for a message's `body`. Once that has waited for a turn, it keeps the turn until it ends. */
  async during<T>(body: unknown, work: (waitForTurn: (input: unknown) => Promise<void>) => Promise<T>): Promise<T> {
    const end = Promise.withResolvers<void>();
    let turn: Promise<void> | undefined;
    const waitForTurn = async (input: unknown): Promise<void> => {
      if (!turn && (mayBeLarge(body) || mayBeLarge(input))) [turn, this.#last] = [this.#last, end.promise];
      await turn;
    };
    return work(waitForTurn).finally(end.resolve);
  }
}

function mayBeLarge(input: unknown): boolean {
  if (input instanceof Uint8Array) return input.length > LARGE_SIZE || isGzip(input);
  return typeof input === 'string' && input.length > LARGE_SIZE;
}
