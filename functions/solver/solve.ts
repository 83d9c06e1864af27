import { MODULUS, nextToll } from './generator.ts';
import { Hull, listedAxis } from './hull.ts';
import { cheapestRoute, type Solution } from './route.ts';
import { seededAxis } from './seeded.ts';

/** A grid whose tolls are generated from a seed. */
export interface SeededPuzzle {
  /** The number of X-roads, which run north to south. */
  readonly W: number;
  /** The number of Y-roads, which run east to west. */
  readonly H: number;
  /** The seed that generates the tolls. It is a whole number from 0 to 2^53 - 1. */
  readonly seed: number;
}

/** A grid with each road's toll given. */
export interface ListedPuzzle {
  /** The X-roads' tolls, from west to east. */
  readonly xTolls: readonly number[];
  /** The Y-roads' tolls, from south to north. */
  readonly yTolls: readonly number[];
}

/** Either kind of grid. */
export type Puzzle = SeededPuzzle | ListedPuzzle;

/**
 * The room for corners in a seeded axis's hull. `seededAxis` takes its corners from two calls to `walk`, of up to 372
 * roads each, and from the lookup's `nextCheaper` and `previousCheaper` chains. A test checks that they all fit.
 */
export const SEEDED_HULL_CAPACITY = 1024;
/** All seeded puzzles share these two hulls. Allocating new ones for each would nearly double a batch's time. */
const xHull = new Hull(SEEDED_HULL_CAPACITY);
const yHull = new Hull(SEEDED_HULL_CAPACITY);

/** A solution together with its puzzle's size and seed, as every reply gives it. */
export interface Result extends Solution {
  readonly W: number;
  readonly H: number;
  /** The puzzle's seed. It is absent for listed tolls. */
  readonly seed?: number;
}

/**
 * Solves a puzzle that has already been checked. A seeded puzzle takes the same time at any size, and a listed puzzle
 * takes O(W + H).
 */
export function solvePuzzle(puzzle: Puzzle, withRoute = true): Result {
  if ('xTolls' in puzzle) {
    const { xTolls, yTolls } = puzzle;
    const { answer, route } = cheapestRoute(listedAxis(xTolls), listedAxis(yTolls), withRoute);
    return { W: xTolls.length, H: yTolls.length, answer, route };
  }
  const { W, H, seed } = puzzle;
  // `| 0` gives the generator an integer, even if the seed was held as a double.
  const xAxis = seededAxis(xHull, (seed % MODULUS) | 0, W);
  const { answer, route } = cheapestRoute(xAxis, seededAxis(yHull, xAxis.lastToll, H), withRoute);
  return { W, H, seed, answer, route };
}

/** Returns the same puzzle with every toll listed. O(W + H) in time and memory. */
export function listTolls(puzzle: Puzzle): ListedPuzzle {
  if ('xTolls' in puzzle) return puzzle;
  let toll = puzzle.seed % MODULUS;
  const take = (count: number): number[] => {
    const tolls = new Array<number>(count);
    for (let road = 0; road < count; road++) {
      toll = nextToll(toll);
      tolls[road] = toll;
    }
    return tolls;
  };
  return { xTolls: take(puzzle.W), yTolls: take(puzzle.H) };
}
