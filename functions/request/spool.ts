import type { ListedPuzzle, Puzzle } from '../solver/solve.ts';
import type { KeptRow } from './table/kept-row.ts';

/** One checked puzzle and, if columns are kept, the row that it came from. */
export interface Item {
  readonly puzzle: Puzzle;
  readonly row: KeptRow | undefined;
}

/**
 * Items are packed in blocks. A block is full once it has `BLOCK_ITEMS` items, or its size passes `BLOCK_SIZE`. Each
 * character of a row adds 1 to the size, and so does each toll in `xTolls` or `yTolls`. One HTTP call usually fits in
 * one block.
 */
const BLOCK_ITEMS = 1024;
const BLOCK_SIZE = 1024 * 1024;
/**
 * An item's `TABLE` slot holds the index of the table that its row came from. If the item has no row, the slot holds
 * `NO_ROW` for a seeded puzzle, or `LISTED` for a puzzle whose tolls are stored as JSON text.
 */
const NO_ROW = -1;
const LISTED = -2;
/** Each item has four integers in a block. These are their offsets. */
const [W, H, TABLE, TEXT_LENGTH] = [0, 1, 2, 3];
const INTEGERS_PER_ITEM = 4;

/** A block of items, packed into typed arrays outside the heap. An item takes 24 bytes, plus its text. */
interface Block {
  readonly integers: Int32Array;
  readonly seeds: Float64Array;
  readonly texts: Buffer;
  readonly encoding: BufferEncoding;
}

/**
 * Holds the checked items until they are solved, so that the input is read only once. The items are packed into blocks,
 * since millions of objects would fill the heap.
 */
export class Spool implements Iterable<Item> {
  readonly #blocks: Block[] = [];
  /** The latest items, not yet packed. */
  #items: Item[] = [];
  #size = 0;

  add(item: Item): void {
    if (this.#items.length === BLOCK_ITEMS || this.#size > BLOCK_SIZE) {
      this.#blocks.push(pack(this.#items));
      this.#items = [];
      this.#size = 0;
    }
    const { puzzle, row } = item;
    this.#items.push(item);
    this.#size += 'xTolls' in puzzle ? puzzle.xTolls.length + puzzle.yTolls.length : (row?.text.length ?? 0);
  }

  *[Symbol.iterator](): Generator<Item, void> {
    for (const block of this.#blocks) yield* unpack(block);
    yield* this.#items;
  }
}

function pack(items: readonly Item[]): Block {
  const integers = new Int32Array(INTEGERS_PER_ITEM * items.length);
  const seeds = new Float64Array(items.length);
  let texts = '';
  items.forEach(({ puzzle, row }, at) => {
    const isListed = 'xTolls' in puzzle;
    const text = isListed ? JSON.stringify(puzzle) : (row?.text ?? '');
    texts += text;
    const base = INTEGERS_PER_ITEM * at;
    integers[base + TABLE] = isListed ? LISTED : (row?.table ?? NO_ROW);
    integers[base + TEXT_LENGTH] = text.length;
    if (isListed) return;
    integers[base + W] = puzzle.W;
    integers[base + H] = puzzle.H;
    seeds[at] = puzzle.seed;
  });
  // Use UTF-16 if the text has a lone surrogate, which UTF-8 cannot hold.
  const encoding = texts.isWellFormed() ? 'utf8' : 'utf16le';
  return { integers, seeds, texts: Buffer.from(texts, encoding), encoding };
}

function unpack({ integers, seeds, texts, encoding }: Block): Item[] {
  const all = texts.toString(encoding);
  const items: Item[] = [];
  for (let at = 0, end = 0; at < seeds.length; at++) {
    const start = end;
    const base = INTEGERS_PER_ITEM * at;
    end += Number(integers[base + TEXT_LENGTH]);
    const table = Number(integers[base + TABLE]);
    const text = all.slice(start, end);
    const puzzle: Puzzle =
      table === LISTED
        ? (JSON.parse(text) as ListedPuzzle)
        : { W: Number(integers[base + W]), H: Number(integers[base + H]), seed: Number(seeds[at]) };
    items.push({ puzzle, row: table < 0 ? undefined : { table, text } });
  }
  return items;
}
