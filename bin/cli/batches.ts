import { CALL_LIMITS } from '../../functions/contract/limits.ts';
import type { Item } from '../../functions/request/index.ts';
import { countTolls } from '../../functions/request/index.ts';

/** The reply to a batch with no more tolls than this, or to a single puzzle, always fits in 6 MB. */
const MAX_TOLLS_PER_CALL = CALL_LIMITS.listedTolls / 2;

/** The puzzles in order, as many at a time as one call to the API takes. */
export function* batchesOf(items: Iterable<Item>): Generator<Item[], void> {
  let batch: Item[] = [];
  let tolls = 0;
  for (const item of items) {
    tolls += countTolls(item.puzzle);
    if (batch.length === CALL_LIMITS.puzzles || (batch.length > 0 && tolls > MAX_TOLLS_PER_CALL)) {
      yield batch;
      batch = [];
      tolls = countTolls(item.puzzle);
    }
    batch.push(item);
  }
  if (batch.length > 0) yield batch;
}
