import { InvalidRequest, noPuzzle } from '../contract/errors.ts';
import { asObject } from '../util/json-object.ts';
import { show } from '../util/text.ts';
import { checkFlag, mergeStore } from './check.ts';
import {
  type Fields,
  fieldAlsoNamed,
  fieldNamed,
  fieldsOfItem,
  fieldsOfObject,
  isOption,
  isTriple,
  namesPuzzle,
} from './fields.ts';

// The shapes that a request can have as a JSON value.

export interface Batch {
  readonly kind: 'batch';
  /** The key that holds the list, for error messages. */
  readonly name: 'puzzles' | 'Items';
  readonly items: readonly unknown[];
  readonly store?: unknown;
}

export function shapeOf(document: unknown): Batch | { readonly kind: 'puzzle'; readonly fields: Fields } {
  if (Array.isArray(document) && !isTriple(document)) return { kind: 'batch', name: 'puzzles', items: document };
  const fields = fieldsOfItem(document);
  const { puzzles, store } = fields;
  if (puzzles === undefined) {
    // A Step Functions Distributed Map sends a batch in this shape.
    const { Items, BatchInput } = asObject(document);
    if (namesPuzzle(fields) || !Array.isArray(Items)) return { kind: 'puzzle', fields };
    const merged = mergeStore(checkFlag('store', store), fieldsOfObject(BatchInput ?? {}).store);
    return { kind: 'batch', name: 'Items', items: Items, store: merged };
  }
  if (namesPuzzle(fields)) throw new InvalidRequest('a puzzle stands beside puzzles; move it into the list');
  if (Array.isArray(puzzles)) return { kind: 'batch', name: 'puzzles', items: puzzles, store };
  throw new InvalidRequest(`puzzles is ${show(puzzles)}; it must be a JSON list`, { field: 'puzzles' });
}

/** Yields what `check` makes of each item, and adds the item's index to any refusal. */
export function* readBatch<T>({ name, items }: Batch, check: (fields: Fields) => T): Generator<T, void> {
  if (items.length === 0) throw noPuzzle('the list is empty');
  for (let index = 0; index < items.length; index++) {
    try {
      if (name !== 'Items' || !isEmptyRow(items[index])) yield check(fieldsOfItem(items[index]));
    } catch (error) {
      throw error instanceof InvalidRequest ? error.at(`${name}[${index}]`) : error;
    }
  }
}

/** A Distributed Map sends a spreadsheet's empty row as an item whose values are all empty. */
function isEmptyRow(item: unknown): boolean {
  const cells = Object.values(asObject(item));
  return cells.length > 0 && cells.every((cell) => typeof cell === 'string' && cell.trim() === '');
}

/** An object, or a list of them, with no key that a puzzle or a batch has. It was never meant as a request. */
export function holdsNoPuzzle(value: unknown): boolean {
  const isForeign = (item: unknown): boolean =>
    typeof item === 'object' && item !== null && !Array.isArray(item) && !Object.keys(item).some(isKeyOfPuzzles);
  return Array.isArray(value) ? value.length > 0 && value.every(isForeign) : isForeign(value);
}

function isKeyOfPuzzles(key: string): boolean {
  const name = fieldNamed(key);
  return name ? !isOption(name) : key === 'Items' || fieldAlsoNamed(key) === 'seed';
}
