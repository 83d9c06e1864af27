import { CALL_LIMITS } from '../../functions/contract/limits.ts';
import { Reader } from '../../functions/request/index.ts';

const puzzlesOf = ({ items }) => Array.from(items, ({ puzzle }) => puzzle);

export const requestOf = (input, options) => new Reader(input, { limits: CALL_LIMITS, ...options }).read();

/** The puzzles and warnings that a text gives. */
export function readWithWarnings(input, options) {
  const request = requestOf(input, options);
  return { puzzles: puzzlesOf(request), warnings: request.warnings.messages };
}

/** The request, with its puzzles as a plain list. */
export function read(input, limits = CALL_LIMITS) {
  const request = requestOf(input, { limits });
  return {
    puzzles: puzzlesOf(request),
    isBatch: request.isBatch,
    listedTolls: request.listedTolls,
    store: request.store,
  };
}
