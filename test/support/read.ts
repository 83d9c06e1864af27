import { CALL_LIMITS } from '../../functions/contract/limits.ts';
import { readRequest } from '../../functions/request/request.ts';

/** The puzzles and warnings that a text gives. */
export function readWithWarnings(input) {
  const { items, warnings } = readRequest(input, { limits: CALL_LIMITS });
  return { puzzles: items.map(({ puzzle }) => puzzle), warnings: warnings.list };
}

/** The request, with its puzzles as a plain list. */
export function read(input, limits = CALL_LIMITS) {
  const { items, isBatch, listedTolls, store } = readRequest(input, { limits });
  return { puzzles: items.map(({ puzzle }) => puzzle), isBatch, listedTolls, store };
}
