import { checkDeadline } from '../../contract/deadline.ts';
import { InvalidRequest } from '../../contract/errors.ts';
import { isObject, type JsonObject } from '../../util/json-object.ts';
import { quote } from '../../util/text.ts';
import { ambiguousSeedWarning, bestNames, exactNameOf, MAY_NAME_SEED, nameOf, SEEDED_NAMES } from './names.ts';

export const PUZZLE_FIELDS = [...SEEDED_NAMES, 'xTolls', 'yTolls', 'puzzles'] as const;
const NAMES = [...PUZZLE_FIELDS, 'store', 'format', 'keepColumns'] as const;
export type FieldName = (typeof NAMES)[number];

/** The known keys of an object, a query or a row, with their values still unchecked. */
export type Fields = Partial<Record<FieldName, unknown>>;

export type Pair = readonly [key: string, value: unknown];

const FIELD_OF_KEY = new Map(NAMES.map((name) => [name.toLowerCase(), name]));
/** Splitting keys into words is slow. So if an object has more keys than this, only exact names are recognised. */
const MAX_KEYS_TO_SPLIT = 50;

/** Returns the field whose name is exactly `key`, ignoring case. */
export function fieldNamed(key: string): FieldName | undefined {
  return FIELD_OF_KEY.get(key.trim().toLowerCase());
}

export function isComplete({ W, H, seed }: Fields): boolean {
  return W !== undefined && H !== undefined && seed !== undefined;
}

/**
 * Picks the known fields out of keys and values. Another name for a field, such as `width`, counts only if the usual
 * name is missing.
 */
export function fieldsOfPairs(pairs: readonly Pair[]): Fields {
  const fields = collect(pairs);
  checkDeadline(pairs.length);
  const { seed, xTolls, yTolls, puzzles } = fields;
  if (isComplete(fields) || (seed === undefined && (xTolls || yTolls || puzzles))) return fields;
  if (seed === undefined && !pairs.some(([key]) => MAY_NAME_SEED.test(key))) return fields;
  const named = pairs.length > MAX_KEYS_TO_SPLIT ? pairs.filter(([key]) => exactNameOf(key)) : pairs;
  const best = bestNames(named.map(([key]) => nameOf(key))).map((positions) =>
    positions.map((at) => named[at] as Pair),
  );
  // Accept other names only if they give all three values. A lone `width` or `random_seed` may mean something else.
  if (seed === undefined && best.some(({ length }) => length === 0)) return fields;
  const renamed = SEEDED_NAMES.flatMap((name, at) => (best[at] ?? []).map(([, value]): Pair => [name, value]));
  return { ...fields, ...collect(renamed) };
}

/**
 * Converts a query's pairs to a JSON object. Throws if a field is given two different values, since the object could
 * hold only one of them.
 */
export function objectOfPairs(pairs: readonly Pair[]): JsonObject {
  const fields = fieldsOfPairs(pairs);
  const object = Object.fromEntries(pairs.slice(0, MAX_KEYS_TO_SPLIT));
  // If the query is very long, keep only its first keys and the known fields. An object of a million keys would take
  // too much memory.
  return pairs.length > MAX_KEYS_TO_SPLIT ? { ...object, ...fields } : object;
}

/**
 * Returns the first key that is not part of the request. `format` and `keepColumns` count as unknown here, since they
 * have no effect inside a puzzle.
 */
export function firstUnknownKey(keys: readonly string[], { seed }: Fields): string | undefined {
  const best = seed === undefined ? [] : bestNames(keys.map(nameOf)).flat();
  const isRead = (field?: FieldName): boolean => field === 'store' || PUZZLE_FIELDS.some((name) => name === field);
  return keys.find((key, at) => !best.includes(at) && !isRead(fieldNamed(key)));
}

/** Returns a warning if several of these keys could have been the seed, and the choice was a guess. */
export function ambiguousSeedKeyWarning(keys: readonly string[], { seed }: Fields): string | undefined {
  if (seed === undefined || keys.includes('seed')) return undefined;
  const names = keys.filter((key) => MAY_NAME_SEED.test(key));
  const [, , [winner = 0] = []] = bestNames(names.map(nameOf));
  return ambiguousSeedWarning(names[winner] ?? '', names);
}

/**
 * Lists an object's keys and values. Unlike Object.entries, it includes inherited keys, which a caller of the library
 * may pass.
 */
export function pairsOf(object: JsonObject): Pair[] {
  const pairs: Pair[] = [];
  for (const key in object) pairs.push([key, object[key]]);
  checkDeadline(pairs.length);
  return pairs;
}

export function fieldsOfObject(value: unknown): Fields {
  if (isObject(value)) return fieldsOfPairs(pairsOf(value));
  throw new InvalidRequest(`found ${quote(value)}`, {
    advice: 'a puzzle is an object such as {"W": 9, "H": 10, "seed": 86}',
  });
}

/** Returns the fields of a JSON value that stands for one puzzle: an object, or a list of three numbers. */
export function fieldsOfItem(item: unknown): Fields {
  if (!Array.isArray(item)) return fieldsOfObject(item);
  const [W, H, seed] = item;
  if (item.length === 3) return { W, H, seed };
  throw new InvalidRequest(`found a list of ${item.length}`, {
    advice: 'as a list, a puzzle is [W, H, seed], such as [9, 10, 86]',
  });
}

export function namesPuzzle({ W, H, seed, xTolls, yTolls }: Fields): boolean {
  return [W, H, seed, xTolls, yTolls].some((value) => value !== undefined);
}

function collect(pairs: readonly Pair[]): Fields {
  const fields: Fields = {};
  for (const [key, value] of pairs) {
    const name = fieldNamed(key);
    if (name === undefined) continue;
    const earlier = fields[name];
    if (earlier !== undefined && !isSame(earlier, value)) {
      throw new InvalidRequest(`${name} is given twice, as ${quote(earlier)} and ${quote(value)}`, { field: name });
    }
    fields[name] = value;
  }
  return fields;
}

function isSame(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, at) => item === b[at]);
  return typeof a !== 'object' && typeof b !== 'object' && String(a) === String(b);
}
