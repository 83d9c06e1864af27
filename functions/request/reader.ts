import { InvalidRequest } from '../contract/errors.ts';
import type { Limits } from '../contract/limits.ts';
import { isText, quote } from '../util/text.ts';
import { doubtOfCodePage } from './code-page.ts';
import { decompress } from './decode/gzip.ts';
import type { Entries, Entry } from './entries/entries.ts';
import { JsonEntries } from './entries/json.ts';
import { TextEntries } from './entries/text.ts';
import { Faults } from './faults.ts';
import type { SolveRequest } from './request.ts';
import { Spool } from './spool.ts';
import { KeptColumns } from './table/kept-columns.ts';
import { checkPuzzle, countTolls, mergeStore, toBoolean } from './values/check.ts';
import { doubtOfSeedKey, type Fields, fieldNamed, firstOwnKey } from './values/fields.ts';
import { looksRounded } from './values/number.ts';
import { Warnings } from './values/warnings.ts';

const MAY_BE_ROUNDED = 'may have been rounded when it was saved, and was read as it stands; write every digit';
const IS_NOT_KEPT = 'is not kept, nor is any other key of your own; as a column of a CSV file, it would be';
const PUZZLES_PER_PROGRESS = 10_000;

export interface ReadOptions {
  readonly limits: Limits;
  /** Keep the cells of tables that have columns besides W, H and seed. */
  readonly keepColumns?: boolean;
  /** The sender asked for that, and so is warned of keys of their own, which are not kept. */
  readonly warnOfOwnKeys?: boolean;
  /** Called now and then, with the number of puzzles read so far. */
  readonly onProgress?: (count: number) => void;
}

/** Reads bytes, text or a JSON value as a request. */
export class Reader {
  #input: unknown;
  #isUnpacked = false;
  readonly #options: ReadOptions;
  /** Those that reading got as far as. A second look at them parses no JSON document again. */
  #entries: Entries | undefined;

  constructor(input: unknown, options: ReadOptions) {
    this.#input = input;
    this.#options = options;
  }

  /** The input, or what it holds if it is gzip. It is unpacked once, or refused with `InvalidRequest`. */
  unpack(): unknown {
    if (!this.#isUnpacked) this.#input = unpacked(this.#input, this.#options.limits);
    this.#isUnpacked = true;
    return this.#input;
  }

  /** One bad puzzle refuses them all, so this checks every one, or throws `InvalidRequest`. */
  read(): SolveRequest {
    const { limits, keepColumns, warnOfOwnKeys, onProgress } = this.#options;
    const [items, kept, warnings, faults] = [new Spool(), new KeptColumns(), new Warnings(), new Faults()];
    let count = 0;
    let listedTolls = 0;
    let store: boolean | undefined;
    let ownKey: string | undefined;
    let seedDoubt: string | undefined;
    let entries = this.#open(this.unpack(), warnings);
    const warn = (guess: string): void => warnings.add(() => `${entries.place}: ${guess}`);

    function checkRounding(value: unknown): void {
      if (looksRounded(value)) warnings.add(() => `${entries.place}: ${quote(value)} ${MAY_BE_ROUNDED}`);
    }

    /** The objects of a batch tend to have the same keys, so each of these warnings is given once. */
    function checkKeys(keys: readonly string[], fields: Fields): void {
      if (seedDoubt === undefined) {
        seedDoubt = doubtOfSeedKey(keys, fields);
        if (seedDoubt) warn(seedDoubt);
      }
      if (keepColumns && ownKey === undefined) {
        ownKey = firstOwnKey(keys, fields);
        if (ownKey !== undefined && warnOfOwnKeys) warn(`the key ${quote(ownKey)} ${IS_NOT_KEPT}`);
      }
    }

    function add({ fields, row, keys }: Entry): void {
      count++;
      if (count > limits.puzzles) throw tooMany('puzzles', limits.puzzles, limits);
      if (fields.puzzles !== undefined) throw new InvalidRequest('a batch cannot hold another batch');
      store = mergeStore(store, fields.store);
      listedTolls += countTolls(fields);
      if (listedTolls > limits.listedTolls) throw tooMany('listed tolls', limits.listedTolls, limits);
      items.add({ puzzle: checkPuzzle(fields), row: keepColumns && row ? kept.keep(row, fields) : undefined });
      if (keys) checkKeys(keys, fields);
      if (row) for (const column of row.header.columns) checkRounding(row.cells[column]);
      else for (const value of [fields.W, fields.H, fields.seed]) checkRounding(value);
      if (count % PUZZLES_PER_PROGRESS === 0) onProgress?.(count);
    }

    function noteFault(step: () => void): void {
      try {
        step();
      } catch (error) {
        if (!(error instanceof InvalidRequest)) throw error;
        faults.add(entries.locate(error));
      }
    }

    // Reading goes on past a bad entry. It ends at a limit, or at a fault in finding the next entry.
    noteFault(() => {
      for (;;) {
        for (const readEntry of entries) {
          noteFault(() => add(readEntry()));
          if (faults.hasMore || count > limits.puzzles || listedTolls > limits.listedTolls) return;
        }
        // Text may hold a JSON document, and that may be a string that holds text.
        if (entries.document === undefined) break;
        entries = this.#open(unpacked(entries.document, limits), warnings);
      }
      store = mergeStore(store, entries.batch?.fields.store);
    });
    faults.refuseIfAny();
    // They hold records for a second look, which would take memory from the answers.
    this.#entries = undefined;
    const { batch } = entries;
    if (keepColumns && batch?.keys) ownKey ??= firstOwnKey(batch.keys, batch.fields);
    const encodingWarning = entries.legacy && doubtOfCodePage(entries.legacy, kept, items);
    if (encodingWarning) warnings.addFirst(encodingWarning);
    const isBatch = batch !== undefined || count > 1;
    return { items, count, isBatch, listedTolls, store, kept, ownKey, warnings, encodingWarning };
  }

  /** Whether an input that was refused says `store: false`, before or after the fault. */
  forbidsStoring(): boolean {
    const entries = this.#entries ?? this.#open(this.#input, new Warnings());
    for (const [key, value] of entries.pairs())
      if (toBoolean(value) === false && fieldNamed(key) === 'store') return true;
    return false;
  }

  #open(input: unknown, warnings: Warnings): Entries {
    this.#entries = isText(input) ? new TextEntries(input, this.#options.limits, warnings) : new JsonEntries(input);
    return this.#entries;
  }
}

function unpacked(input: unknown, limits: Limits): unknown {
  return isText(input) ? decompress(input, limits) : input;
}

function tooMany(what: string, limit: number, { remedy }: Limits): InvalidRequest {
  return new InvalidRequest(`too many ${what}; the limit is ${limit} in this kind of request`, { advice: remedy });
}
