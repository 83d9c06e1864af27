import { CALL_LIMITS } from '../../functions/contract/limits.ts';
import { SolveRequest } from '../../functions/request/index.ts';

const puzzlesOf = (request) => Array.from(request, ({ puzzle }) => puzzle);

/** The puzzles and warnings that a text gives. */
export function readWithWarnings(input) {
  const request = new SolveRequest(input, { limits: CALL_LIMITS });
  return { puzzles: puzzlesOf(request), warnings: request.warnings.list };
}

/** The request, with its puzzles as a plain list. */
export function read(input, limits = CALL_LIMITS) {
  const request = new SolveRequest(input, { limits });
  const puzzles = puzzlesOf(request);
  return { puzzles, isBatch: request.isBatch, listedTolls: request.listedTolls, store: request.store };
}
