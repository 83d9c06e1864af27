import { InvalidRequest } from '../contract/errors.ts';
import { show } from '../util/text.ts';
import { toNumber } from './number.ts';

export const SEEDED_NAMES = ['W', 'H', 'seed'] as const;
const OPTION_NAMES = ['store', 'format', 'keepColumns'] as const;
const NAMES = [...SEEDED_NAMES, 'xTolls', 'yTolls', 'puzzles', ...OPTION_NAMES] as const;
export type FieldName = (typeof NAMES)[number];

/** The known keys of an object, a query or a row, with their values still unchecked. */
export type Fields = Partial<Record<FieldName, unknown>>;

type Pairs = Iterable<readonly [key: string, value: unknown]>;
export type Naming = (key: string) => FieldName | undefined;

function naming(names: readonly (readonly [string, FieldName])[]): Naming {
  const byKey = new Map(names);
  return (key) => byKey.get(key.trim().toLowerCase());
}

export const fieldNamed: Naming = naming(NAMES.map((name) => [name.toLowerCase(), name]));

/** These count only where the usual name is missing. Beside it, they are the sender's own keys. */
export const fieldAlsoNamed: Naming = naming([
  ['width', 'W'],
  ['height', 'H'],
  ['x(0)', 'seed'],
]);

export function isSeededName(name: string | undefined): boolean {
  return SEEDED_NAMES.some((seeded) => seeded === name);
}

export function isOption(name: FieldName): boolean {
  return OPTION_NAMES.some((option) => option === name);
}

export function fieldsOfPairs(pairs: Pairs): Fields {
  const fields = collect(pairs, fieldNamed);
  const { W, H, seed, xTolls, yTolls, puzzles } = fields;
  if (W !== undefined && H !== undefined && seed !== undefined) return fields;
  const isSeeded =
    seed !== undefined ||
    (!xTolls && !yTolls && !puzzles && [...pairs].some(([key]) => fieldAlsoNamed(key) === 'seed'));
  const missingNamed: Naming = (key) => {
    const name = fieldAlsoNamed(key);
    return name && fields[name] === undefined ? name : undefined;
  };
  return isSeeded ? { ...collect(pairs, missingNamed), ...fields } : fields;
}

export function fieldsOfQuery(query: string): Fields {
  return fieldsOfPairs(new URLSearchParams(query));
}

export function fieldsOfObject(value: unknown): Fields {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new InvalidRequest(`found ${show(value)}; a puzzle is an object such as {"W": 9, "H": 10, "seed": 86}`);
  }
  const pairs: [string, unknown][] = [];
  // Unlike Object.entries, this finds inherited keys too, which a caller of the library may pass.
  for (const key in value) pairs.push([key, (value as Record<string, unknown>)[key]]);
  return fieldsOfPairs(pairs);
}

/** A JSON value that stands for one puzzle: an object, or a triple. */
export function fieldsOfItem(item: unknown): Fields {
  if (!Array.isArray(item)) return fieldsOfObject(item);
  const [W, H, seed] = item;
  if (item.length === 3) return { W, H, seed };
  throw new InvalidRequest(`found a list of ${item.length}; as a list, a puzzle is [W, H, seed], such as [9, 10, 86]`);
}

/** A list that starts with a number is one puzzle, not a batch. */
export function isTriple([first]: readonly unknown[]): boolean {
  return typeof toNumber(first) === 'number';
}

export function namesPuzzle({ W, H, seed, xTolls, yTolls }: Fields): boolean {
  return [W, H, seed, xTolls, yTolls].some((value) => value !== undefined);
}

function collect(pairs: Pairs, nameOf: Naming): Fields {
  const fields: Fields = {};
  for (const [key, value] of pairs) {
    const name = nameOf(key);
    if (name === undefined) continue;
    const earlier = fields[name];
    if (earlier !== undefined && !isSame(earlier, value)) {
      throw new InvalidRequest(`${name} is given twice, as ${show(earlier)} and ${show(value)}`, { field: name });
    }
    fields[name] = value;
  }
  return fields;
}

function isSame(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, at) => item === b[at]);
  return typeof a !== 'object' && typeof b !== 'object' && String(a) === String(b);
}
