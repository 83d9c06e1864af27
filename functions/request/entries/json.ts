import { InvalidRequest, noPuzzle } from '../../contract/errors.ts';
import { asObject } from '../../util/json-object.ts';
import { quote } from '../../util/text.ts';
import { type Check, checkFlag, mergeStore } from '../values/check.ts';
import {
  type Fields,
  fieldNamed,
  fieldsOfItem,
  fieldsOfObject,
  isOption,
  isTriple,
  namesPuzzle,
} from '../values/fields.ts';
import { nameOf, SEEDED_NAMES } from '../values/names.ts';

// The shapes that a request can have as a JSON value.

const WRITE_RECORDS = 'write a list with one object for each puzzle (in pandas, export with orient="records")';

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
    if (namesPuzzle(fields) || !Array.isArray(Items)) {
      const fault = shapeError(document, fields);
      if (fault) throw new InvalidRequest(fault, { field: 'W' });
      return { kind: 'puzzle', fields };
    }
    const merged = mergeStore(checkFlag('store', store), fieldsOfObject(BatchInput ?? {}).store);
    return { kind: 'batch', name: 'Items', items: Items, store: merged };
  }
  if (namesPuzzle(fields)) throw new InvalidRequest('a puzzle stands beside puzzles; move it into the list');
  if (Array.isArray(puzzles)) return { kind: 'batch', name: 'puzzles', items: puzzles, store };
  throw new InvalidRequest(`puzzles is ${quote(puzzles)}; it must be a JSON list`, { field: 'puzzles' });
}

/** Names the real cause when JSON holds puzzles, but not in a shape that is read. */
function shapeError(document: unknown, fields: Fields): string | undefined {
  // pandas calls a column that has no name "0".
  const columns = namesPuzzle(fields)
    ? [fields.W, fields.H, fields.seed]
    : [0, 1, 2].map((key) => asObject(document)[key]);
  const isColumn = (value: unknown): boolean => typeof value === 'object' && value !== null && !holdsPuzzles(value);
  if (columns.every(isColumn)) return `the JSON holds a table column by column; ${WRITE_RECORDS}`;
  if (namesPuzzle(fields)) return undefined;
  const [key, value] = firstEntries(document).find(([, inner]) => holdsPuzzles(inner)) ?? [];
  if (key === undefined) return undefined;
  if (!Array.isArray(value)) return `a puzzle stands under the key ${quote(key)}; send it alone, or ${WRITE_RECORDS}`;
  // Under the name `puzzles`, these rows would be read in the order W, H, seed, whatever `columns` says.
  if (Array.isArray(asObject(document).columns))
    return `the JSON keeps its columns apart from its rows; ${WRITE_RECORDS}`;
  return `the list of puzzles stands under the key ${quote(key)}; call that key "puzzles"`;
}

/** A puzzle, or a list that starts with one. */
function holdsPuzzles(value: unknown): boolean {
  const item: unknown = Array.isArray(value) ? value[0] : value;
  if (Array.isArray(item)) return item.length >= 3;
  const keys = firstEntries(item).map(([key]) => fieldNamed(key) ?? nameOf(key)?.field);
  return keys.includes('xTolls') || SEEDED_NAMES.every((name) => keys.includes(name));
}

/** Enough to tell a shape by, however many keys there are. */
function firstEntries(value: unknown): [string, unknown][] {
  const object = asObject(value);
  return Object.keys(object)
    .slice(0, 100)
    .map((key) => [key, object[key]]);
}

/** Yields what `check` makes of each item, and adds the item's index to any refusal. */
export function* readBatch<T>({ name, items }: Batch, check: Check<T>): Generator<T, void> {
  if (items.length === 0) throw noPuzzle('the list is empty');
  let index = 0;
  const place = (): string => `${name}[${index}]`;
  for (; index < items.length; index++) {
    try {
      if (name !== 'Items' || !isEmptyRow(items[index])) yield check(fieldsOfItem(items[index]), place);
    } catch (error) {
      throw error instanceof InvalidRequest ? error.at(place()) : error;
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
  return Array.isArray(value) ? value.length > 0 && value.every(isForeign) : isForeign(value) && !shapeError(value, {});
}

function isKeyOfPuzzles(key: string): boolean {
  const name = fieldNamed(key);
  return name ? !isOption(name) : key === 'Items' || nameOf(key)?.field === 'seed';
}
