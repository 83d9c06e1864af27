import { InvalidRequest } from '../contract/errors.ts';
import type { Limits } from '../contract/limits.ts';
import { isText, quote } from '../util/text.ts';
import { decompress } from './decode/gzip.ts';
import { findEncodingWarning } from './encoding-warning.ts';
import type { Entries, Entry } from './entries/entries.ts';
import { JsonEntries } from './entries/json.ts';
import { TextEntries } from './entries/text.ts';
import { ErrorList } from './error-list.ts';
import type { SolveRequest } from './request.ts';
import { Spool } from './spool.ts';
import { KeptColumns } from './table/kept-columns.ts';
import { checkPuzzle, countTolls, mergeStore, toBoolean } from './values/check.ts';
import { ambiguousSeedKeyWarning, type Fields, fieldNamed, firstUnknownKey } from './values/fields.ts';
import { looksRounded } from './values/number.ts';
import { Warnings } from './values/warnings.ts';

const MAY_BE_ROUNDED = 'may have been rounded when it was saved, and was read as it stands; write every digit';
const IS_NOT_KEPT = 'is not kept, nor is any other key of your own; as a column of a CSV file, it would be';
const PUZZLES_PER_PROGRESS = 10_000;

export interface ReadOptions {
  readonly limits: Limits;
  /** Keep the cells of tables that have columns besides W, H and seed. */
  readonly keepColumns?: boolean;
  /**
   * With `keepColumns`, warn that unknown keys are not kept. A sender who asked for columns may expect keys to be kept
   * too.
   */
  readonly warnOnUnknownKeys?: boolean;
  /** Called now and then, with the number of puzzles read so far. */
  readonly onProgress?: (count: number) => void;
}

/** Reads bytes, text or a JSON value as a request. */
export class Reader {
  #input: unknown;
  #isDecompressed = false;
  readonly #options: ReadOptions;
  /** The entries that `read()` opened last. They are kept so that `forbidsStoring()` need not parse the JSON again. */
  #entries: Entries | undefined;

  constructor(input: unknown, options: ReadOptions) {
    this.#input = input;
    this.#options = options;
  }

  /**
   * Returns the input, decompressed if it is gzip. The work is done only once. Throws `InvalidRequest` if the gzip is
   * bad or too large.
   */
  decompress(): unknown {
    if (!this.#isDecompressed) this.#input = decompressIfText(this.#input, this.#options.limits);
    this.#isDecompressed = true;
    return this.#input;
  }

  /** Reads and checks every puzzle. If any is bad, it throws an `InvalidRequest` that lists the errors. */
  read(): SolveRequest {
    const { limits, keepColumns, warnOnUnknownKeys, onProgress } = this.#options;
    const [items, kept, warnings, errors] = [new Spool(), new KeptColumns(), new Warnings(), new ErrorList()];
    let count = 0;
    let listedTolls = 0;
    let store: boolean | undefined;
    let unknownKey: string | undefined;
    let seedWarning: string | undefined;
    let entries = this.#open(this.decompress(), warnings);
    const warn = (warning: string): void => warnings.add(() => `${entries.location}: ${warning}`);

    function checkRounding(value: unknown): void {
      if (looksRounded(value)) warnings.add(() => `${entries.location}: ${quote(value)} ${MAY_BE_ROUNDED}`);
    }

    /**
     * Warns about ambiguous or unknown keys. Each warning is given only once, since the objects of a batch tend to have
     * the same keys.
     */
    function checkKeys(keys: readonly string[], fields: Fields): void {
      if (seedWarning === undefined) {
        seedWarning = ambiguousSeedKeyWarning(keys, fields);
        if (seedWarning) warn(seedWarning);
      }
      if (keepColumns && unknownKey === undefined) {
        unknownKey = firstUnknownKey(keys, fields);
        if (unknownKey !== undefined && warnOnUnknownKeys) warn(`the key ${quote(unknownKey)} ${IS_NOT_KEPT}`);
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

    function collectError(step: () => void): void {
      try {
        step();
      } catch (error) {
        if (!(error instanceof InvalidRequest)) throw error;
        errors.add(entries.locate(error));
      }
    }

    // Go on past a bad entry, to collect more errors. Stop at a limit, or at a syntax error that hides where the next
    // entry starts.
    collectError(() => {
      for (;;) {
        for (const readEntry of entries) {
          collectError(() => add(readEntry()));
          if (errors.hasMore || count > limits.puzzles || listedTolls > limits.listedTolls) return;
        }
        // If the text was one JSON document, read that next. It may in turn be a JSON string that holds more text.
        if (entries.document === undefined) break;
        entries = this.#open(decompressIfText(entries.document, limits), warnings);
      }
      store = mergeStore(store, entries.batch?.fields.store);
    });
    errors.throwIfAny();
    // The input is valid, so `forbidsStoring()` will not need the entries. Free their cached records, to make room for
    // the answers.
    this.#entries = undefined;
    const { batch } = entries;
    if (keepColumns && batch?.keys) unknownKey ??= firstUnknownKey(batch.keys, batch.fields);
    const encodingWarning = entries.fallback && findEncodingWarning(entries.fallback, kept, items);
    if (encodingWarning) warnings.addFirst(encodingWarning);
    const isBatch = batch !== undefined || count > 1;
    return { items, count, isBatch, listedTolls, store, kept, unknownKey, warnings, encodingWarning };
  }

  /** Whether the input says `store: false` anywhere. It works even after `read()` has refused the input. */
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

function decompressIfText(input: unknown, limits: Limits): unknown {
  return isText(input) ? decompress(input, limits) : input;
}

function tooMany(what: string, limit: number, { advice }: Limits): InvalidRequest {
  return new InvalidRequest(`too many ${what}; the limit is ${limit} in this kind of request`, { advice });
}
