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
/** Splitting keys into words is slow, so among more than this many only exact names are looked for. */
const MAX_KEYS_TO_SPLIT = 50;

/** The field that has this very name, in any case. */
export function fieldNamed(key: string): FieldName | undefined {
  return FIELD_OF_KEY.get(key.trim().toLowerCase());
}

export function isComplete({ W, H, seed }: Fields): boolean {
  return W !== undefined && H !== undefined && seed !== undefined;
}

/** Another name, such as `width`, counts only where the usual one is missing. Beside it, it is the sender's own key. */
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
  // A lone `width` or `random_seed` may be about something else.
  if (seed === undefined && best.some(({ length }) => length === 0)) return fields;
  const renamed = SEEDED_NAMES.flatMap((name, at) => (best[at] ?? []).map(([, value]): Pair => [name, value]));
  return { ...fields, ...collect(renamed) };
}

/** A query as the JSON object that says the same. It refuses a field with two values, which an object would hide. */
export function objectOfPairs(pairs: readonly Pair[]): JsonObject {
  const fields = fieldsOfPairs(pairs);
  const object = Object.fromEntries(pairs.slice(0, MAX_KEYS_TO_SPLIT));
  // An object of a million keys would take too much memory.
  return pairs.length > MAX_KEYS_TO_SPLIT ? { ...object, ...fields } : object;
}

/** The first of the keys that gave `fields` nothing that is read. Beside a puzzle, even `format` is the sender's own. */
export function firstUnknownKey(keys: readonly string[], { seed }: Fields): string | undefined {
  const best = seed === undefined ? [] : bestNames(keys.map(nameOf)).flat();
  const isRead = (field?: FieldName): boolean => field === 'store' || PUZZLE_FIELDS.some((name) => name === field);
  return keys.find((key, at) => !best.includes(at) && !isRead(fieldNamed(key)));
}

/** The warning, if the seed was taken from one of these keys by a guess. */
export function ambiguousSeedKeyWarning(keys: readonly string[], { seed }: Fields): string | undefined {
  if (seed === undefined || keys.includes('seed')) return undefined;
  const names = keys.filter((key) => MAY_NAME_SEED.test(key));
  const [, , [winner = 0] = []] = bestNames(names.map(nameOf));
  return ambiguousSeedWarning(names[winner] ?? '', names);
}

/** Unlike Object.entries, this finds inherited keys too, which a caller of the library may pass. */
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

/** A JSON value that stands for one puzzle: an object, or a triple. */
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
