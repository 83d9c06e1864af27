import { InvalidRequest } from '../contract/errors.ts';
import type { Limits } from '../contract/limits.ts';
import type { Puzzle } from '../solver/solve.ts';
import { quote } from '../util/text.ts';
import type { Row } from './classify/row.ts';
import { decompress } from './decode/gzip.ts';
import { readBatch, shapeOf } from './entries/json.ts';
import { readText } from './entries/text.ts';
import { KeptColumns, type KeptRow } from './table/kept-columns.ts';
import { checkPuzzle, countTolls, mergeStore } from './values/check.ts';
import type { Fields } from './values/fields.ts';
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

/** What is known of a request once all of it has been read. */
export interface Summary {
  readonly count: number;
  /** The reply is a list of results, even a list of one. */
  readonly isBatch: boolean;
  readonly listedTolls: number;
  /** Undefined when the sender did not say. */
  readonly store: boolean | undefined;
  readonly kept: KeptColumns;
  readonly warnings: Warnings;
}

export interface SolveRequest extends Summary {
  readonly items: readonly Item[];
}

/** Takes bytes, text or a JSON value. Returns checked puzzles, or throws `InvalidRequest`. */
export function readRequest(input: unknown, options: ReadOptions): SolveRequest {
  const items: Item[] = [];
  return { items, ...visitRequest(input, options, (item) => items.push(item)) };
}

/** Reads the whole request, and holds on to none of its puzzles. */
export function visitRequest(input: unknown, options: ReadOptions, visit: (item: Item) => void): Summary {
  const items = itemsIn(input, options);
  for (let step = items.next(); ; step = items.next()) {
    if (step.done) return step.value;
    visit(step.value);
  }
}

/** Yields each puzzle as it is read, and returns the summary. */
export function* itemsIn(input: unknown, { limits, keepColumns }: ReadOptions): Generator<Item, Summary> {
  const kept = new KeptColumns();
  const warnings = new Warnings();
  let count = 0;
  let listedTolls = 0;
  let store: boolean | undefined;

  const summary = (isBatch: boolean): Summary => ({ count, isBatch, listedTolls, store, kept, warnings });

  function warnIfRounded(value: unknown, place: () => string): void {
    if (looksRounded(value)) warnings.add(() => `${place()}: ${quote(value)} ${MAY_BE_ROUNDED}`);
  }

  function check(fields: Fields, place: () => string, row?: Row): Item {
    if (++count > limits.puzzles) throw tooMany('puzzles', limits.puzzles, limits);
    if (fields.puzzles !== undefined) throw new InvalidRequest('a batch cannot hold another batch');
    store = mergeStore(store, fields.store);
    listedTolls += countTolls(fields);
    if (listedTolls > limits.listedTolls) throw tooMany('listed tolls', limits.listedTolls, limits);
    const puzzle = checkPuzzle(fields);
    if (row) for (const column of row.header.columns) warnIfRounded(row.cells[column], place);
    else for (const value of [fields.W, fields.H, fields.seed]) warnIfRounded(value, place);
    return { puzzle, row: keepColumns && row ? kept.keep(row, [fields.W, fields.H, fields.seed]) : undefined };
  }

  // Text may hold a JSON document, and that may be a string that holds text.
  let document = input;
  while (typeof document === 'string' || document instanceof Uint8Array) {
    const inner = yield* readText(decompress(document, limits), limits.puzzles, warnings, check);
    if (!inner) return summary(count > 1);
    ({ document } = inner);
  }

  const shape = shapeOf(document);
  if (shape.kind === 'puzzle') {
    yield check(shape.fields, () => 'the puzzle');
    return summary(false);
  }
  yield* readBatch(shape, check);
  store = mergeStore(store, shape.store);
  return summary(true);
}

function tooMany(what: string, limit: number, { remedy }: Limits): InvalidRequest {
  return new InvalidRequest(`too many ${what}; the limit is ${limit} in this kind of request; ${remedy}`);
}
