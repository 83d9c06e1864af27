import { CALL_LIMITS } from '../../functions/contract/limits.ts';
import { Reader } from '../../functions/request/index.ts';

export const requestOf = (input, options) => new Reader(input, { limits: CALL_LIMITS, ...options }).read();

/** The request, with its puzzles as a plain list. */
export function read(input, limits = CALL_LIMITS) {
  const { rows, isBatch, listedTolls, settings } = requestOf(input, { limits });
  return { puzzles: Array.from(rows, ({ puzzle }) => puzzle), isBatch, listedTolls, store: settings.store };
}
