import * as v from 'valibot';
import type { SeededPuzzle } from '../solver/solve.ts';
import { MAX_LISTED_TOLLS, MAX_ROADS, MAX_TOLL } from './limits.ts';

// These schemas check every request, and the OpenAPI document is generated from them.
// Each message ends the sentence "it must be ...".

function wholeNumber(min: number, max: number, description: string): v.GenericSchema<number> {
  const allowed = `a whole number from ${min} to ${max}`;
  return v.pipe(
    v.number(allowed),
    v.integer(allowed),
    v.minValue(min, allowed),
    v.maxValue(max, allowed),
    v.description(description),
  );
}

function tollList(description: string): v.GenericSchema<number[]> {
  const allowed = 'a JSON list of one or more tolls';
  return v.pipe(
    v.array(wholeNumber(0, MAX_TOLL, "One road's toll"), allowed),
    v.minLength(1, allowed),
    v.maxLength(MAX_LISTED_TOLLS, allowed),
    v.description(description),
  );
}

export const seededSchema = v.object({
  W: wholeNumber(1, MAX_ROADS, 'The number of X-roads, which run north to south'),
  H: wholeNumber(1, MAX_ROADS, 'The number of Y-roads, which run east to west'),
  seed: wholeNumber(0, Number.MAX_SAFE_INTEGER, "The toll generator's seed, taken modulo 2097169"),
});

/**
 * A fast test that accepts the same puzzles as `seededSchema`. The schema runs only on a puzzle that fails this test,
 * to word the error. Skipping the schema for good puzzles makes a batch a tenth faster.
 */
export function isSeededPuzzle(puzzle: Record<keyof SeededPuzzle, unknown>): puzzle is SeededPuzzle {
  const isInRange = (value: unknown, min: number, max: number): boolean =>
    Number.isSafeInteger(value) && Number(value) >= min && Number(value) <= max;
  return isInRange(puzzle.W, 1, MAX_ROADS) && isInRange(puzzle.H, 1, MAX_ROADS) && isInRange(puzzle.seed, 0, Infinity);
}

export const listedSchema = v.object({
  xTolls: tollList("The X-roads' tolls, from west to east"),
  yTolls: tollList("The Y-roads' tolls, from south to north"),
});

export const flagSchema = v.boolean('true or false');

const RUN_ID = 'a string of up to 128 letters, digits, "-", "_", "." and ":", other than "." and ".."';
/** A runId becomes a folder's name in an S3 key, so it has no slash, and is not `.` or `..`. */
export const runIdSchema = v.pipe(v.string(RUN_ID), v.regex(/^(?!\.\.?$)[A-Za-z0-9_.:-]{1,128}$/, RUN_ID));
