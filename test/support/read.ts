import { CALL_LIMITS } from '../../functions/contract/limits.ts';
import { readRequest } from '../../functions/request/request.ts';

/** The request, with its puzzles as a plain list. */
export function read(input, limits = CALL_LIMITS) {
  const { items, isBatch, listedTolls, store } = readRequest(input, { limits });
  return { puzzles: items.map(({ puzzle }) => puzzle), isBatch, listedTolls, store };
}
