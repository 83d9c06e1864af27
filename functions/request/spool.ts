import type { Item } from '../../functions/request/index.ts';

/** Puzzles in one block. */
const BLOCK_SIZE = 64 * 1024;

/**
 * Remembers seeded puzzles as three numbers each, so that the input need not be read again to solve them. That saves a
 * quarter of the CLI's time. As objects, ten million puzzles would fill the heap.
 */
export class Spool implements Iterable<Item> {
  /** False once an item has listed tolls or kept cells, which the spool cannot hold. */
  isComplete = true;
  readonly #blocks: Float64Array[] = [];
  #count = 0;

  add({ puzzle, row }: Item): void {
    if (row || 'xTolls' in puzzle) this.isComplete = false;
    if (!this.isComplete || 'xTolls' in puzzle) return;
    const at = this.#count++ % BLOCK_SIZE;
    if (at === 0) this.#blocks.push(new Float64Array(3 * BLOCK_SIZE));
    const block = this.#blocks.at(-1) as Float64Array;
    block[3 * at] = puzzle.W;
    block[3 * at + 1] = puzzle.H;
    block[3 * at + 2] = puzzle.seed;
  }

  *[Symbol.iterator](): Generator<Item, void> {
    let left = this.#count;
    for (const block of this.#blocks) {
      for (let at = 0; at < block.length && left > 0; at += 3, left--) {
        // `| 0` gives the solver small integers, not doubles. W and H are at most 10^9.
        const puzzle = { W: Number(block[at]) | 0, H: Number(block[at + 1]) | 0, seed: Number(block[at + 2]) };
        yield { puzzle, row: undefined };
      }
    }
  }
}
