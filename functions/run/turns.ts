import { CALL_LIMITS } from '../contract/limits.ts';
import type { Summary } from '../request/request.ts';

let lastTurn: Promise<void> = Promise.resolve();

/**
 * The messages of an SQS batch run side by side, but large requests are solved and stored one at a time. Memory then holds
 * one large result, and if time runs out, the earlier ones are already stored. Call the result to end the turn.
 */
export async function waitForTurn({ count, listedTolls }: Summary): Promise<(() => void) | undefined> {
  if (count <= CALL_LIMITS.puzzles && listedTolls <= CALL_LIMITS.listedTolls / 10) return undefined;
  const previous = lastTurn;
  const { promise, resolve } = Promise.withResolvers<void>();
  lastTurn = promise;
  await previous;
  return resolve;
}
