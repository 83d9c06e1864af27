import { invalid } from '../contract/errors.ts';
import { MAX_LISTED_TOLLS } from '../contract/limits.ts';
import { isSeededPuzzle, listedSchema, seededSchema } from '../contract/schemas.ts';
import type { ListedPuzzle, Puzzle, SeededPuzzle } from '../solver/solve.ts';
import { digitsOf, isObject, type JsonObject } from '../util/json-object.ts';
import { quote } from '../util/text.ts';
import { check } from './check.ts';
import { findPuzzleColumns, givenTwice, type Key, keyNamed } from './names.ts';
import { toNumber, wholeNumber } from './number.ts';
import type { Table } from './request.ts';

/** The values of an object's known keys, still unchecked. */
export type Fields = Partial<Record<Key, unknown>>;

/** What the keys of an object mean. */
export interface Shape {
  readonly keys: readonly string[];
  /** The known key that each key spells, if any. */
  readonly known: readonly (Key | undefined)[];
  /** The positions of W, H and seed among the keys. They are found on first use. */
  puzzleColumns?: readonly number[];
  /** The keys as a table's columns. They too are found on first use. */
  table?: Table;
}

/** The objects of a batch tend to have the same keys, so their meaning is worked out only when they change. */
let lastShape: Shape = { keys: [], known: [] };

export function shapeOf(object: JsonObject): Shape {
  const keys: string[] = [];
  // Unlike `Object.keys`, this includes inherited keys, which a caller of the library may pass.
  for (const key in object) if (object[key] !== undefined) keys.push(key);
  const isSame = keys.length === lastShape.keys.length && keys.every((key, at) => key === lastShape.keys[at]);
  if (!isSame) lastShape = { keys, known: keys.map(keyNamed) };
  return lastShape;
}

export function fieldsOf(object: JsonObject, { keys, known }: Shape = shapeOf(object)): Fields {
  const fields: Fields = {};
  known.forEach((name, at) => {
    if (!name) return;
    const value = object[keys[at] as string];
    if (name in fields && fields[name] !== value) throw givenTwice(name, fields[name], value);
    fields[name] = value;
  });
  return fields;
}

export function checkObject(value: unknown): JsonObject {
  if (isObject(value)) return value;
  throw invalid('shape', `found ${quote(value)}`, 'a puzzle is an object such as {"W": 9, "H": 10, "seed": 86}');
}

/** Returns the puzzle in an object, or throws if it has no good one. */
export function puzzleOf(object: JsonObject, shape = shapeOf(object), fields = fieldsOf(object, shape)): Puzzle {
  if (fields.xTolls !== undefined || fields.yTolls !== undefined) return checkListed(fields);
  shape.puzzleColumns ??= findPuzzleColumns(shape.keys);
  return puzzleOfValues(shape.puzzleColumns.map((at) => (at < 0 ? undefined : object[shape.keys[at] as string])));
}

export function puzzleOfValues(values: readonly unknown[]): SeededPuzzle {
  const puzzle = { W: numberOf(values[0]), H: numberOf(values[1]), seed: numberOf(values[2]) };
  return isSeededPuzzle(puzzle) ? puzzle : check(seededSchema, puzzle);
}

export function countTolls({ xTolls, yTolls }: Fields): number {
  return (Array.isArray(xTolls) ? xTolls.length : 0) + (Array.isArray(yTolls) ? yTolls.length : 0);
}

function checkListed(fields: Fields): ListedPuzzle {
  const { W, H, seed, xTolls, yTolls } = fields;
  if (seed !== undefined)
    throw invalid('value', `seed is ${quote(seed)} beside toll lists`, 'give one or the other', 'seed');
  if (countTolls(fields) > MAX_LISTED_TOLLS)
    throw invalid('limit', `too many listed tolls; the limit is ${MAX_LISTED_TOLLS} in one puzzle`);
  const numbers = (list: unknown): unknown => (Array.isArray(list) ? list.map(numberOf) : list);
  const puzzle = check(listedSchema, { xTolls: numbers(xTolls), yTolls: numbers(yTolls) });
  checkSize('W', numberOf(W), puzzle.xTolls);
  checkSize('H', numberOf(H), puzzle.yTolls);
  return puzzle;
}

function checkSize(field: 'W' | 'H', size: unknown, { length }: readonly number[]): void {
  if (size === undefined || size === length) return;
  throw invalid('value', `${field} is ${quote(size)}`, `it must be ${length}, the length of its list`, field);
}

/** Converts a JSON value to a number, if it is or spells a whole one. In JSON, the number 1.000 always means 1. */
function numberOf(value: unknown): unknown {
  const digits = digitsOf(value);
  return digits === undefined ? toNumber(value) : (wholeNumber(digits) ?? value);
}
