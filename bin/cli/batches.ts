import { CALL_LIMITS } from '../../functions/contract/limits.ts';
import { countTolls, type Item } from '../../functions/request/index.ts';

/**
 * A batch with no more tolls than this, or a single puzzle, always fits in 6 MB: as the reply to a call, and as an upload
 * with 50,000 other puzzles.
 */
const MAX_TOLLS_PER_BATCH = CALL_LIMITS.listedTolls / 2;

/** The puzzles in order, by default as many at a time as one call to the API takes. */
export function* batchesOf(items: Iterable<Item>, maxPuzzles: number = CALL_LIMITS.puzzles): Generator<Item[], void> {
  let batch: Item[] = [];
  let tolls = 0;
  for (const item of items) {
    tolls += countTolls(item.puzzle);
    if (batch.length === maxPuzzles || (batch.length > 0 && tolls > MAX_TOLLS_PER_BATCH)) {
      yield batch;
      batch = [];
      tolls = countTolls(item.puzzle);
    }
    batch.push(item);
  }
  if (batch.length > 0) yield batch;
}
