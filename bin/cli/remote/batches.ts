import { CALL_LIMITS } from '../../../functions/contract/limits.ts';
import { countTolls, type Row } from '../../../functions/request/index.ts';

/**
 * The limit on listed tolls in a batch of several puzzles. It keeps both an API reply, and an upload of 50,000 puzzles,
 * within 6 MB. A puzzle with more tolls is sent alone, and still fits.
 */
const MAX_TOLLS_PER_BATCH = CALL_LIMITS.listedTolls / 2;

/** Splits the puzzles into batches, in order. By default, a batch may hold as many puzzles as one call to the API. */
export function* batchesOf(rows: Iterable<Row>, maxPuzzles: number = CALL_LIMITS.puzzles): Generator<Row[], void> {
  let batch: Row[] = [];
  let tolls = 0;
  for (const row of rows) {
    tolls += countTolls(row.puzzle);
    if (batch.length === maxPuzzles || (batch.length > 0 && tolls > MAX_TOLLS_PER_BATCH)) {
      yield batch;
      batch = [];
      tolls = countTolls(row.puzzle);
    }
    batch.push(row);
  }
  if (batch.length > 0) yield batch;
}
