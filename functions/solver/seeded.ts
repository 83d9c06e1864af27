import { lazy } from '../util/lazy.ts';
import { CYCLE_LENGTH, FIXED_POINT, MODULUS, nextToll } from './generator.ts';
import type { Axis, Hull } from './hull.ts';
import { CHEAP_BELOW, CYCLE_SUM, type Table, viewTable } from './table.ts';
import { tableBytes } from './table-bytes.ts';

export interface SeededAxis extends Axis {
  /** The generator's state after this axis, which seeds the next. */
  readonly lastToll: number;
}

const loadedTable = lazy(() => viewTable(tableBytes()));

/** The tolls of the latest walk. The longest, between two cheap roads, has 372. */
const walked = new Int32Array(1024);

/**
 * The axis of the `count` tolls that follow `seed`, for 0 <= seed < MODULUS and 1 <= count <= 10^9. It overwrites `hull`.
 * It walks to the first cheap road, leaps to the last one, and walks on: about 90 roads, whatever the count.
 */
export function seededAxis(hull: Hull, seed: number, count: number): SeededAxis {
  hull.size = 0;
  if (seed === FIXED_POINT) {
    hull.add(0, seed);
    if (count > 1) hull.add(count - 1, seed);
    return { hull, tollSum: seed * count, lastToll: seed };
  }
  const head = walk(hull, seed, 0, count);
  if (head.road === count - 1) return { hull, tollSum: head.tollSum, lastToll: head.toll };
  const table = loadedTable();
  const middle = leap(table, hull, table.entryOfToll[head.toll]!, head.road, count - 1);
  const tail = walk(hull, middle.toll, middle.road + 1, count);
  return { hull, tollSum: head.tollSum + middle.tollSum + tail.tollSum, lastToll: tail.toll };
}

/** The road at which a stretch ends, its toll, and the sum of the stretch's tolls. */
interface Stretch {
  readonly road: number;
  readonly toll: number;
  readonly tollSum: number;
}

/** Goes from `firstRoad` to the next cheap road or the axis's end. Only running minima, from either end, can be corners. */
function walk(hull: Hull, tollBefore: number, firstRoad: number, count: number): Stretch {
  let toll = tollBefore;
  let tollSum = 0;
  let length = 0;
  let cheapest = 0;
  for (let least = MODULUS; firstRoad + length < count && least >= CHEAP_BELOW; length++) {
    walked[length] = toll = nextToll(toll);
    tollSum += toll;
    if (toll >= least) continue;
    hull.add(firstRoad + length, toll);
    least = toll;
    cheapest = length;
  }
  addWalkedRising(hull, firstRoad, length - 1, cheapest);
  return { road: firstRoad + length - 1, toll, tollSum };
}

/** Adds each walked road past the cheapest that is cheaper than all after it. They are found backwards, hence the recursion. */
function addWalkedRising(hull: Hull, firstRoad: number, at: number, cheapest: number): void {
  if (at <= cheapest) return;
  let previous = at - 1;
  while (walked[previous]! > walked[at]!) previous--;
  addWalkedRising(hull, firstRoad, previous, cheapest);
  hull.add(firstRoad + at, walked[at]!);
}

/** Goes from a cheap road to the last cheap one, and gives the hull every possible corner on the way. */
function leap(table: Table, hull: Hull, first: number, firstRoad: number, endRoad: number): Stretch {
  const endPlace = table.place[first]! + endRoad - firstRoad;
  const laps = Math.floor(endPlace / CYCLE_LENGTH);
  const last = entryAtOrBefore(table, endPlace % CYCLE_LENGTH);
  const lastRoad = firstRoad + laps * CYCLE_LENGTH + table.place[last]! - table.place[first]!;

  const cheapestRoad = addFalling(table, hull, first, firstRoad, lastRoad);
  addRising(table, hull, last, lastRoad, cheapestRoad);

  const sumUpTo = (entry: number): number => table.sumBefore[entry]! + table.toll[entry]!;
  return { road: lastRoad, toll: table.toll[last]!, tollSum: laps * CYCLE_SUM + sumUpTo(last) - sumUpTo(first) };
}

/** Adds each later road that is cheaper than all before it, and returns the cheapest. */
function addFalling(table: Table, hull: Hull, entry: number, road: number, lastRoad: number): number {
  if (entry === 0) return road;
  const next = table.nextCheaper[entry]!;
  const nextRoad = road + (next === 0 ? CYCLE_LENGTH : table.place[next]!) - table.place[entry]!;
  if (nextRoad > lastRoad) return road;
  hull.add(nextRoad, table.toll[next]!);
  return addFalling(table, hull, next, nextRoad, lastRoad);
}

/** Adds each road past the cheapest that is cheaper than all after it. The links run backwards, hence the recursion. */
function addRising(table: Table, hull: Hull, entry: number, road: number, cheapestRoad: number): void {
  if (road <= cheapestRoad) return;
  if (entry !== 0) {
    const previous = table.previousCheaper[entry]!;
    addRising(table, hull, previous, road - table.place[entry]! + table.place[previous]!, cheapestRoad);
  }
  hull.add(road, table.toll[entry]!);
}

/** A binary search, in 16 steps. */
function entryAtOrBefore(table: Table, place: number): number {
  let entry = 0;
  for (let step = CHEAP_BELOW >> 1; step > 0; step >>= 1) {
    if (table.place[entry + step]! <= place) entry += step;
  }
  return entry;
}
