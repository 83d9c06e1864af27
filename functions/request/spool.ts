import type { Puzzle } from '../solver/solve.ts';
import { countTolls } from './puzzle.ts';

/** One checked puzzle. If the user's own columns are kept, it also has its cells, and the index of its table. */
export interface Row {
  readonly puzzle: Puzzle;
  readonly table?: number;
  /** The cells of a short row are not padded, so that memory stays in proportion to the input. */
  readonly cells?: readonly string[];
}

/** A block is full once it has this many rows, or this many tolls and characters. One call usually fits in one. */
const BLOCK_ROWS = 1024;
const BLOCK_SIZE = 1024 * 1024;

/** Rows that are packed outside the heap. A block can be posted to another thread. */
export interface Block {
  /** Four numbers for each row: W, H, seed and table. They are NaN where a row has none. */
  readonly numbers: Float64Array;
  /** A JSON list of what else each row has: its cells, or the whole row if it lists tolls. It is absent if none has any. */
  readonly json?: Uint8Array;
}

/** Holds the rows until all of them are checked. It packs them into blocks, since millions would fill the heap. */
export class Spool implements Iterable<Row> {
  readonly blocks: Block[] = [];
  /** The rows after the last block. */
  rest: Row[] = [];
  #size = 0;
  readonly #onBlock: ((block: Block) => void) | undefined;

  constructor(onBlock?: (block: Block) => void) {
    this.#onBlock = onBlock;
  }

  add(row: Row): void {
    if (this.rest.length === BLOCK_ROWS || this.#size > BLOCK_SIZE) {
      const block = pack(this.rest);
      this.blocks.push(block);
      this.#onBlock?.(block);
      this.rest = [];
      this.#size = 0;
    }
    this.rest.push(row);
    this.#size += countTolls(row.puzzle);
    for (const cell of row.cells ?? []) this.#size += cell.length + 1;
  }

  *[Symbol.iterator](): Generator<Row, void> {
    for (const block of this.blocks) yield* unpack(block);
    yield* this.rest;
  }
}

function pack(rows: readonly Row[]): Block {
  const numbers = new Float64Array(4 * rows.length).fill(NaN);
  const others = rows.map((row, at) => {
    const { puzzle, table = NaN, cells } = row;
    if ('xTolls' in puzzle) return row;
    numbers[4 * at] = puzzle.W;
    numbers[4 * at + 1] = puzzle.H;
    numbers[4 * at + 2] = puzzle.seed;
    numbers[4 * at + 3] = table;
    return cells;
  });
  return { numbers, json: others.some(Boolean) ? Buffer.from(JSON.stringify(others)) : undefined };
}

export function unpack({ numbers, json }: Block): Row[] {
  const others: (Row | string[] | null)[] = json ? JSON.parse(new TextDecoder().decode(json)) : [];
  const rows: Row[] = [];
  for (let at = 0; at < numbers.length; at += 4) rows.push(unpackRow(numbers, at, others[at / 4]));
  return rows;
}

function unpackRow(numbers: Float64Array, at: number, other: Row | string[] | null | undefined): Row {
  if (other && !Array.isArray(other)) return other;
  // `| 0` gives the solver integers, though the block holds doubles.
  const puzzle = { W: Number(numbers[at]) | 0, H: Number(numbers[at + 1]) | 0, seed: Number(numbers[at + 2]) };
  return other ? { puzzle, table: Number(numbers[at + 3]) | 0, cells: other } : { puzzle };
}
