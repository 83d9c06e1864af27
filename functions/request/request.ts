import { InvalidRequest, noPuzzle } from '../contract/errors.ts';
import type { Limits } from '../contract/limits.ts';
import { asObject } from '../util/json-object.ts';
import { show } from '../util/text.ts';
import { checkPuzzle, checkStore, countTolls, mergeStore } from './check.ts';
import {
  type Fields,
  fieldAlsoNamed,
  fieldNamed,
  fieldsOfItem,
  fieldsOfObject,
  isTriple,
  namesPuzzle,
} from './fields.ts';
import { PuzzleList } from './puzzle-list.ts';
import { readText } from './text/text.ts';
import { unpack } from './unpack.ts';

export interface SolveRequest {
  readonly puzzles: PuzzleList;
  /** The reply is a list of results, even a list of one. */
  readonly isBatch: boolean;
  readonly listedTolls: number;
  /** Undefined when the sender did not say. */
  readonly store: boolean | undefined;
}

/**
 * The one reader. It takes bytes, text or a JSON value, and returns checked puzzles or throws `InvalidRequest`.
 * `onPuzzle` hears the count so far.
 */
export function readRequest(input: unknown, limits: Limits, onPuzzle?: (count: number) => void): SolveRequest {
  const puzzles = new PuzzleList();
  let listedTolls = 0;
  let store: boolean | undefined;

  function add(fields: Fields): void {
    if (puzzles.length === limits.puzzles) throw tooMany('puzzles', limits.puzzles);
    if (fields.puzzles !== undefined) throw new InvalidRequest('a batch cannot hold another batch');
    store = mergeStore(store, fields.store);
    listedTolls += countTolls(fields);
    if (listedTolls > limits.listedTolls) throw tooMany('listed tolls', limits.listedTolls);
    puzzles.push(checkPuzzle(fields));
    onPuzzle?.(puzzles.length);
  }

  let document = input;
  while (typeof document === 'string' || document instanceof Uint8Array) {
    const reading = readText(unpack(document, limits.bytes), limits.puzzles, add);
    let step = reading.next();
    while (!step.done) step = reading.next();
    const inner = step.value;
    if (!inner) return { puzzles, isBatch: puzzles.length > 1, listedTolls, store };
    ({ document } = inner);
  }

  const form = formOf(document);
  if ('puzzle' in form) {
    add(form.puzzle);
    return { puzzles, isBatch: false, listedTolls, store };
  }
  if (form.items.length === 0) throw noPuzzle('the list is empty');
  for (const [index, item] of form.items.entries()) {
    try {
      if (form.name !== 'Items' || !isEmptyRow(item)) add(fieldsOfItem(item));
    } catch (error) {
      throw error instanceof InvalidRequest ? error.at(`${form.name}[${index}]`) : error;
    }
  }
  return { puzzles, isBatch: true, listedTolls, store: mergeStore(store, form.store) };
}

type Form =
  { readonly puzzle: Fields } | { readonly name: string; readonly items: readonly unknown[]; readonly store?: unknown };

/** Tells a JSON value that is one puzzle from one that is a batch. */
function formOf(document: unknown): Form {
  if (Array.isArray(document) && !isTriple(document)) return { name: 'puzzles', items: document };
  const fields = fieldsOfItem(document);
  const { puzzles, store } = fields;
  if (puzzles === undefined) {
    // How a Distributed Map of Step Functions sends a batch.
    const { Items, BatchInput } = document as { Items?: unknown; BatchInput?: unknown };
    if (namesPuzzle(fields) || !Array.isArray(Items)) return { puzzle: fields };
    const merged = mergeStore(checkStore(store), fieldsOfObject(BatchInput ?? {}).store);
    return { name: 'Items', items: Items, store: merged };
  }
  if (namesPuzzle(fields)) throw new InvalidRequest('a puzzle stands beside puzzles; move it into the list');
  if (Array.isArray(puzzles)) return { name: 'puzzles', items: puzzles, store };
  throw new InvalidRequest(`puzzles is ${show(puzzles)}; it must be a JSON list`, { field: 'puzzles' });
}

/** A Distributed Map sends a spreadsheet's empty row as an item whose values are all empty. */
function isEmptyRow(item: unknown): boolean {
  const cells = Object.values(asObject(item));
  return cells.length > 0 && cells.every((cell) => typeof cell === 'string' && cell.trim() === '');
}

/** An object, or a list of them, with no key that a puzzle or a batch has: it was never meant as a request. */
export function holdsNoPuzzle(value: unknown): boolean {
  const isOfRequest = (key: string): boolean =>
    key === 'Items' || fieldAlsoNamed(key) === 'seed' || !/^(?:|store|format)$/.test(fieldNamed(key) ?? '');
  const isForeign = (item: unknown): boolean =>
    typeof item === 'object' && item !== null && !Array.isArray(item) && !Object.keys(item).some(isOfRequest);
  return Array.isArray(value) ? value.length > 0 && value.every(isForeign) : isForeign(value);
}

function tooMany(what: string, limit: number): InvalidRequest {
  return new InvalidRequest(`too many ${what}; the limit is ${limit} in this kind of request`);
}
