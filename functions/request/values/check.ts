import * as v from 'valibot';
import { InvalidRequest } from '../../contract/errors.ts';
import { MAX_LISTED_TOLLS } from '../../contract/limits.ts';
import type { Puzzle } from '../../solver/solve.ts';
import { quote } from '../../util/text.ts';
import type { FieldName, Fields } from './fields.ts';
import { ambiguityOf, toNumber } from './number.ts';
import { flagSchema, isSeededPuzzle, listedSchema, seededSchema } from './schema.ts';

export function checkPuzzle(fields: Fields): Puzzle {
  const { W, H, seed, xTolls, yTolls } = fields;
  if (xTolls === undefined && yTolls === undefined) {
    const puzzle = { W: toNumber(W), H: toNumber(H), seed: toNumber(seed) };
    return isSeededPuzzle(puzzle) ? puzzle : check(seededSchema, puzzle);
  }
  if (seed !== undefined) {
    throw new InvalidRequest(`seed is ${quote(seed)} beside toll lists`, {
      field: 'seed',
      advice: 'give one or the other',
    });
  }
  if (countTolls(fields) > MAX_LISTED_TOLLS) {
    throw new InvalidRequest(`too many listed tolls; the limit is ${MAX_LISTED_TOLLS} in one puzzle`);
  }
  const puzzle = check(listedSchema, { xTolls: toNumbers(xTolls), yTolls: toNumbers(yTolls) });
  checkSize('W', W, puzzle.xTolls);
  checkSize('H', H, puzzle.yTolls);
  return puzzle;
}

export function countTolls({ xTolls, yTolls }: Fields): number {
  return (Array.isArray(xTolls) ? xTolls.length : 0) + (Array.isArray(yTolls) ? yTolls.length : 0);
}

/** Checks a true-or-false field. Returns undefined if the sender left it out. */
export function checkFlag(name: FieldName, value: unknown): boolean | undefined {
  if (value === undefined) return undefined;
  return check(flagSchema, toBoolean(value), name);
}

/** Converts the text `true` or `false`, in any case, to a boolean. Any other value is returned unchanged. */
export function toBoolean(value: unknown): unknown {
  return typeof value === 'string' && /^(?:true|false)$/i.test(value) ? value.toLowerCase() === 'true' : value;
}

/** Combines a `store` flag with an earlier one from the same request. Throws if they disagree. */
export function mergeStore(earlier: boolean | undefined, value: unknown): boolean | undefined {
  const store = checkFlag('store', value);
  if (store === undefined) return earlier;
  if (earlier === !store) throw new InvalidRequest('store is given twice, as true and as false', { field: 'store' });
  return store;
}

/** Checks a value against a schema. If it fails, the error names the field, the value and what is allowed. */
export function check<T>(schema: v.GenericSchema<T>, value: unknown, name?: FieldName): T {
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  const [{ path, input, message }] = result.issues;
  const [outer, index] = path ?? [];
  const field = name ?? String(outer?.key);
  const bad = path ? path.at(-1)?.value : input;
  const explanation = typeof bad === 'bigint' ? 'is a BigInt (convert it with Number())' : ambiguityOf(bad);
  const shown = bad === undefined ? 'missing' : bad === '' ? 'empty' : quote(bad);
  const found = explanation ? `${shown}, which ${explanation}` : shown;
  throw new InvalidRequest(`${field}${index ? `[${index.key}]` : ''} is ${found}`, {
    field,
    advice: `it must be ${message}`,
  });
}

function toNumbers(list: unknown): unknown {
  return Array.isArray(list) ? list.map((toll) => toNumber(toll)) : list;
}

function checkSize(field: 'W' | 'H', size: unknown, tolls: readonly number[]): void {
  if (size === undefined || toNumber(size) === tolls.length) return;
  throw new InvalidRequest(`${field} is ${quote(size)}`, {
    field,
    advice: `it must be ${tolls.length}, the length of its list`,
  });
}
