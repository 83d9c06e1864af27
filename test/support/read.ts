import { CALL_LIMITS } from '../../functions/contract/limits.ts';
import { Reader } from '../../functions/request/index.ts';

export const requestOf = (input, options) => new Reader(input, { limits: CALL_LIMITS, ...options }).read();

/** The request, with its puzzles as a plain list. */
export function read(input, limits = CALL_LIMITS) {
  const { rows, isBatch, listedTolls, settings } = requestOf(input, { limits });
  return { puzzles: Array.from(rows, ({ puzzle }) => puzzle), isBatch, listedTolls, store: settings.store };
}

/** The names and the cells that are kept of a request's first table. */
export function keptIn(input, options) {
  const { tables, rows } = requestOf(input, { keepByDefault: true, ...options });
  return [tables[0]?.columns, ...Array.from(rows, ({ cells }) => cells)];
}
