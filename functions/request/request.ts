import { InvalidRequest } from '../contract/errors.ts';
import type { Limits } from '../contract/limits.ts';
import type { Puzzle } from '../solver/solve.ts';
import { quote } from '../util/text.ts';
import type { Entries, Entry } from './entries/entries.ts';
import { JsonEntries } from './entries/json.ts';
import { TextEntries } from './entries/text.ts';
import { KeptColumns, type KeptRow } from './table/kept-columns.ts';
import { checkPuzzle, countTolls, mergeStore, toBoolean } from './values/check.ts';
import { fieldNamed, type Pair } from './values/fields.ts';
import { looksRounded } from './values/number.ts';
import { Warnings } from './values/warnings.ts';

const MAY_BE_ROUNDED = 'may have been rounded when it was saved, and was read as it stands; write every digit';

export interface ReadOptions {
  readonly limits: Limits;
  /** Keep the cells of tables that have columns besides W, H and seed. */
  readonly keepColumns?: boolean;
}

/** One checked puzzle and, if columns are kept, the row that it came from. */
export interface Item {
  readonly puzzle: Puzzle;
  readonly row: KeptRow | undefined;
}

/**
 * Bytes, text or a JSON value, read as puzzles. Iterate it once: it yields each checked puzzle without holding on to it,
 * or throws `InvalidRequest`. The fields describe the request once it has been read.
 */
export class SolveRequest implements Iterable<Item> {
  count = 0;
  /** The reply is a list of results, even a list of one. */
  isBatch = false;
  listedTolls = 0;
  /** Undefined when the sender did not say. */
  store: boolean | undefined;
  readonly kept: KeptColumns = new KeptColumns();
  readonly warnings: Warnings = new Warnings();
  readonly #options: ReadOptions;
  #entries: Entries;

  constructor(input: unknown, options: ReadOptions) {
    this.#options = options;
    this.#entries = this.#entriesOf(input);
  }

  *[Symbol.iterator](): Generator<Item, void> {
    try {
      for (;;) {
        for (const entry of this.#entries) yield this.#check(entry);
        const { batch, document } = this.#entries;
        this.isBatch = batch !== undefined || this.count > 1;
        this.store = mergeStore(this.store, batch?.store);
        // Text may hold a JSON document, and that may be a string that holds text.
        if (document === undefined) return;
        this.#entries = this.#entriesOf(document);
      }
    } catch (error) {
      throw error instanceof InvalidRequest ? this.#entries.locate(error) : error;
    }
  }

  pairs(): Iterable<Pair> {
    return this.#entries.pairs();
  }

  /** Whether a request that was refused says `store: false`, before or after the fault. */
  forbidsStoring(): boolean {
    for (const [key, value] of this.pairs()) if (fieldNamed(key) === 'store' && toBoolean(value) === false) return true;
    return false;
  }

  #entriesOf(input: unknown): Entries {
    const isText = typeof input === 'string' || input instanceof Uint8Array;
    return isText ? new TextEntries(input, this.#options.limits, this.warnings) : new JsonEntries(input);
  }

  #check({ fields, row }: Entry): Item {
    const { limits, keepColumns } = this.#options;
    this.count++;
    if (this.count > limits.puzzles) throw tooMany('puzzles', limits.puzzles, limits);
    if (fields.puzzles !== undefined) throw new InvalidRequest('a batch cannot hold another batch');
    this.store = mergeStore(this.store, fields.store);
    this.listedTolls += countTolls(fields);
    if (this.listedTolls > limits.listedTolls) throw tooMany('listed tolls', limits.listedTolls, limits);
    const puzzle = checkPuzzle(fields);
    const written = row ? row.header.columns.map((column) => row.cells[column]) : [fields.W, fields.H, fields.seed];
    for (const value of written) {
      if (looksRounded(value)) this.warnings.add(() => `${this.#entries.place}: ${quote(value)} ${MAY_BE_ROUNDED}`);
    }
    return { puzzle, row: keepColumns && row ? this.kept.keep(row, fields) : undefined };
  }
}

function tooMany(what: string, limit: number, { remedy }: Limits): InvalidRequest {
  return new InvalidRequest(`too many ${what}; the limit is ${limit} in this kind of request; ${remedy}`);
}
