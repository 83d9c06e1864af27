import { InvalidRequest, noPuzzle } from '../../contract/errors.ts';
import { asObject, isObject } from '../../util/json-object.ts';
import { quote } from '../../util/text.ts';
import { checkFlag, mergeStore } from '../values/check.ts';
import { fieldNamed, fieldsOfItem, fieldsOfObject, namesPuzzle, type Pair, pairsOf } from '../values/fields.ts';
import { toNumber } from '../values/number.ts';
import type { Entries, Entry, ReadEntry } from './entries.ts';
import { pointerError, shapeError } from './json-shapes.ts';

/**
 * Matches one of three things in JSON text:
 * - a key, with its value if that is an opening bracket or `false`
 * - any other string
 * - a bracket
 */
const JSON_TOKEN = /"([^"]*)"\s*:\s*(?:[[{]|(false\b|"false"))?|"[^"]*"?|[[\]{}]/gi;

/** The entries of a JSON value: one puzzle, or each item of a batch. */
export class JsonEntries implements Entries {
  batch: Entry | undefined;
  readonly #value: unknown;
  /** The key that holds the list, while its items are being read. */
  #list: string | undefined;
  #index = 0;

  constructor(value: unknown) {
    this.#value = value;
  }

  get location(): string {
    return this.#list ? `${this.#list}[${this.#index}]` : 'the puzzle';
  }

  *[Symbol.iterator](): Generator<ReadEntry, void> {
    const value = this.#value;
    const pointer = pointerError(value);
    if (pointer) throw pointer;
    // A list is a batch, unless it starts with a number: `[9, 10, 86]` is one puzzle.
    if (Array.isArray(value) && typeof toNumber(value[0]) !== 'number')
      return yield* this.#items('puzzles', value, { fields: {} });
    const entry = entryOf(value);
    const { fields, keys = [] } = entry;
    const { puzzles } = fields;
    if (puzzles !== undefined) {
      if (namesPuzzle(fields))
        throw new InvalidRequest('a puzzle stands beside puzzles', { advice: 'move it into the list' });
      if (Array.isArray(puzzles)) return yield* this.#items('puzzles', puzzles, entry);
      throw new InvalidRequest(`puzzles is ${quote(puzzles)}`, { field: 'puzzles', advice: 'it must be a JSON list' });
    }
    // A Step Functions Distributed Map sends a batch in this shape.
    const { Items, BatchInput } = asObject(value);
    if (Array.isArray(Items) && !namesPuzzle(fields)) {
      const store = mergeStore(checkFlag('store', fields.store), fieldsOfObject(BatchInput ?? {}).store);
      const beside = [...keys.filter((key) => !holdsFields(key)), ...Object.keys(asObject(BatchInput))];
      return yield* this.#items('Items', Items, { fields: { store }, keys: beside });
    }
    const wrongShape = shapeError(value, fields);
    if (wrongShape) throw wrongShape;
    yield () => entry;
  }

  locate(error: InvalidRequest): InvalidRequest {
    return this.#list ? error.at(this.location) : error;
  }

  *pairs(): Generator<Pair, void> {
    for (const item of [this.#value].flat()) {
      for (const [key, value] of isObject(item) ? pairsOf(item) : []) {
        if (!holdsFields(key)) yield [key, value];
        else for (const inner of [value].flat()) yield* isObject(inner) ? pairsOf(inner) : [];
      }
    }
  }

  *#items(list: 'puzzles' | 'Items', items: readonly unknown[], batch: Entry): Generator<ReadEntry, void> {
    if (items.length === 0) throw noPuzzle('the list is empty');
    this.#list = list;
    for (; this.#index < items.length; this.#index++) {
      const item = items[this.#index];
      if (list === 'puzzles' || !isEmptyRow(item)) yield () => entryOf(item);
    }
    this.#list = undefined;
    this.batch = batch;
  }
}

/** Makes the entry for a JSON value that stands for one puzzle. */
export function entryOf(item: unknown): Entry {
  return { fields: fieldsOfItem(item), keys: isObject(item) ? Object.keys(item) : undefined };
}

/**
 * Finds the keys in JSON that does not parse, so that `"store": false` is honoured even there. Each key is paired with
 * `false` if its value is false, and otherwise with undefined. Keys nested under an unknown key are skipped.
 */
export function* pairsInInvalidJson(text: string): Generator<Pair, void> {
  let depthInUnknownValue = 0;
  for (const [token, key, value] of text.replace(/\\./g, '').matchAll(JSON_TOKEN)) {
    const isOpening = token.endsWith('{') || token.endsWith('[');
    if (isOpening && (depthInUnknownValue > 0 || (key !== undefined && !holdsFields(key)))) depthInUnknownValue++;
    else if (token === '}' || token === ']') depthInUnknownValue = Math.max(0, depthInUnknownValue - 1);
    else if (key !== undefined && depthInUnknownValue === 0) yield [key, value && false];
  }
}

function holdsFields(key: string): boolean {
  return fieldNamed(key) === 'puzzles' || key === 'Items' || key === 'BatchInput';
}

/** Whether all of an item's values are empty. That is how a Distributed Map sends a spreadsheet's empty row. */
function isEmptyRow(item: unknown): boolean {
  const cells = Object.values(asObject(item));
  return cells.length > 0 && cells.every((cell) => typeof cell === 'string' && cell.trim() === '');
}
