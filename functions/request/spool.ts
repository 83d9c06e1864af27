import type { Puzzle, SeededPuzzle } from '../solver/solve.ts';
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

/** Rows that are packed outside the heap. */
export interface Block {
  readonly rowCount: number;
  /** Each row's W, H and seed. They are NaN if the row lists its tolls. */
  readonly puzzles: Float64Array;
  /** Every row's texts, end to end: its listed tolls as JSON, if it has any, and then its cells. */
  readonly texts: Buffer;
  readonly encoding: BufferEncoding;
  /** For each row: the length of its JSON, its table, its number of cells, and each cell's length. */
  readonly layout: Uint8Array | Uint32Array;
}

/** Holds the rows until all of them are checked. It packs them into blocks, since millions would fill the heap. */
export class Spool implements Iterable<Row> {
  readonly #blocks: Block[] = [];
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
      this.#blocks.push(block);
      this.#onBlock?.(block);
      this.rest = [];
      this.#size = 0;
    }
    this.rest.push(row);
    this.#size += countTolls(row.puzzle);
    for (const cell of row.cells ?? []) this.#size += cell.length + 1;
  }

  *[Symbol.iterator](): Generator<Row, void> {
    for (const block of this.#blocks) yield* unpack(block);
    yield* this.rest;
  }
}

function pack(rows: readonly Row[]): Block {
  const puzzles = new Float64Array(3 * rows.length).fill(NaN);
  const layout: number[] = [];
  let text = '';
  rows.forEach(({ puzzle, table = 0, cells = [] }, at) => {
    if ('seed' in puzzle) {
      puzzles[3 * at] = puzzle.W;
      puzzles[3 * at + 1] = puzzle.H;
      puzzles[3 * at + 2] = puzzle.seed;
    }
    const json = 'seed' in puzzle ? '' : JSON.stringify(puzzle);
    text += json;
    layout.push(json.length, table, cells.length);
    for (const cell of cells) {
      text += cell;
      layout.push(cell.length);
    }
  });
  // Use UTF-16 if the text has a lone surrogate, which UTF-8 cannot hold.
  const encoding = text.isWellFormed() ? 'utf8' : 'utf16le';
  const Layout = layout.every((number) => number < 256) ? Uint8Array : Uint32Array;
  return { rowCount: rows.length, puzzles, texts: Buffer.from(text, encoding), encoding, layout: new Layout(layout) };
}

export function unpack({ puzzles, texts, encoding, layout }: Block): Row[] {
  const text = texts.toString(encoding);
  let [inLayout, inText] = [0, 0];
  const nextNumber = (): number => Number(layout[inLayout++]);
  function nextText(): string {
    const start = inText;
    inText += nextNumber();
    return text.slice(start, inText);
  }
  return unpackPuzzles(puzzles).map((seeded) => {
    const json = nextText();
    const puzzle: Puzzle = seeded ?? JSON.parse(json);
    const table = nextNumber();
    const cells: string[] = [];
    for (let left = nextNumber(); left > 0; left--) cells.push(nextText());
    return cells.length > 0 ? { puzzle, table, cells } : { puzzle };
  });
}

/** Returns a block's `puzzles`. A row that lists its tolls gets undefined. */
export function unpackPuzzles(puzzles: Float64Array): (SeededPuzzle | undefined)[] {
  const unpacked: (SeededPuzzle | undefined)[] = [];
  for (let at = 0; at < puzzles.length; at += 3) {
    // `| 0` gives the solver integers, though the block holds doubles.
    const puzzle = { W: Number(puzzles[at]) | 0, H: Number(puzzles[at + 1]) | 0, seed: Number(puzzles[at + 2]) };
    unpacked.push(Number.isNaN(puzzle.seed) ? undefined : puzzle);
  }
  return unpacked;
}
