import { InvalidRequest } from '../contract/errors.ts';
import type { Limits } from '../contract/limits.ts';
import { quote } from '../util/text.ts';
import type { Entries, Entry } from './entries/entries.ts';
import { JsonEntries } from './entries/json.ts';
import { TextEntries } from './entries/text.ts';
import type { SolveRequest } from './request.ts';
import { Spool } from './spool.ts';
import { KeptColumns } from './table/kept-columns.ts';
import { checkPuzzle, countTolls, mergeStore, toBoolean } from './values/check.ts';
import { fieldNamed, type Pair } from './values/fields.ts';
import { looksRounded } from './values/number.ts';
import { Warnings } from './values/warnings.ts';

const MAY_BE_ROUNDED = 'may have been rounded when it was saved, and was read as it stands; write every digit';
const PUZZLES_PER_PROGRESS = 10_000;

export interface ReadOptions {
  readonly limits: Limits;
  /** Keep the cells of tables that have columns besides W, H and seed. */
  readonly keepColumns?: boolean;
  /** Called now and then, with the number of puzzles read so far. */
  readonly onProgress?: (count: number) => void;
}

/** Reads bytes, text or a JSON value as a request. */
export class Reader {
  readonly #input: unknown;
  readonly #options: ReadOptions;
  /** Those that reading got as far as. A second look at them parses no JSON document again. */
  #entries: Entries | undefined;

  constructor(input: unknown, options: ReadOptions) {
    this.#input = input;
    this.#options = options;
  }

  /** One bad puzzle refuses them all, so this checks every one, or throws `InvalidRequest`. */
  read(): SolveRequest {
    const { limits, keepColumns, onProgress } = this.#options;
    const [items, kept, warnings] = [new Spool(), new KeptColumns(), new Warnings()];
    let count = 0;
    let listedTolls = 0;
    let store: boolean | undefined;
    let entries = this.#open(this.#input, warnings);

    function add({ fields, row }: Entry): void {
      count++;
      if (count > limits.puzzles) throw tooMany('puzzles', limits.puzzles, limits);
      if (fields.puzzles !== undefined) throw new InvalidRequest('a batch cannot hold another batch');
      store = mergeStore(store, fields.store);
      listedTolls += countTolls(fields);
      if (listedTolls > limits.listedTolls) throw tooMany('listed tolls', limits.listedTolls, limits);
      items.add({ puzzle: checkPuzzle(fields), row: keepColumns && row ? kept.keep(row, fields) : undefined });
      const written = row ? row.header.columns.map((column) => row.cells[column]) : [fields.W, fields.H, fields.seed];
      for (const value of written) {
        if (looksRounded(value)) warnings.add(() => `${entries.place}: ${quote(value)} ${MAY_BE_ROUNDED}`);
      }
      if (count % PUZZLES_PER_PROGRESS === 0) onProgress?.(count);
    }

    try {
      for (;;) {
        for (const entry of entries) add(entry);
        // Text may hold a JSON document, and that may be a string that holds text.
        if (entries.document === undefined) break;
        entries = this.#open(entries.document, warnings);
      }
      store = mergeStore(store, entries.batch?.store);
    } catch (error) {
      throw error instanceof InvalidRequest ? entries.locate(error) : error;
    }
    return { items, count, isBatch: entries.batch !== undefined || count > 1, listedTolls, store, kept, warnings };
  }

  pairs(): Iterable<Pair> {
    return (this.#entries ?? this.#open(this.#input, new Warnings())).pairs();
  }

  /** Whether an input that was refused says `store: false`, before or after the fault. */
  forbidsStoring(): boolean {
    for (const [key, value] of this.pairs()) if (toBoolean(value) === false && fieldNamed(key) === 'store') return true;
    return false;
  }

  #open(input: unknown, warnings: Warnings): Entries {
    const isText = typeof input === 'string' || input instanceof Uint8Array;
    this.#entries = isText ? new TextEntries(input, this.#options.limits, warnings) : new JsonEntries(input);
    return this.#entries;
  }
}

function tooMany(what: string, limit: number, { remedy }: Limits): InvalidRequest {
  return new InvalidRequest(`too many ${what}; the limit is ${limit} in this kind of request; ${remedy}`);
}
