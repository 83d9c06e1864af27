import { CYCLE_LENGTH, FIXED_POINT, MODULUS, nextToll } from './generator.ts';
import type { Axis, Hull } from './hull.ts';
import { CHEAP_BELOW, CYCLE_SUM, type Lookup, viewLookup } from './lookup.ts';
import { lookupBytes } from './lookup-bytes.ts';

export interface SeededAxis extends Axis {
  /** The generator's state after this axis. It is the seed for the next axis. */
  readonly lastToll: number;
}

/** The lookup is loaded on first use, so that importing the library, or solving a tiny grid, does not pay for it. */
let loadedLookup: Lookup | undefined;

/**
 * The tolls from the latest call to `walk`. A walk stops at the first toll below `CHEAP_BELOW`, so it has at most 372
 * tolls.
 */
const walked = new Int32Array(1024);
/** The corners after the cheapest road are found from right to left. They wait here to be added from left to right. */
const stack = new Int32Array(1024);

/**
 * Builds the axis of the `count` tolls that follow `seed`, for 0 <= seed < MODULUS and 1 <= count <= 10^9. It
 * overwrites `hull`.
 *
 * A road is cheap if its toll is below `CHEAP_BELOW`. This generates tolls one by one up to the first cheap road, uses
 * the lookup to skip to the last cheap road, and generates the rest. That visits about 90 roads, whatever the count.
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
  loadedLookup ??= viewLookup(lookupBytes());
  const middle = leap(loadedLookup, hull, loadedLookup.entryOfToll[head.toll]!, head.road, count - 1);
  const tail = walk(hull, middle.toll, middle.road + 1, count);
  return { hull, tollSum: head.tollSum + middle.tollSum + tail.tollSum, lastToll: tail.toll };
}

/** A stretch of roads that has been handled: its last road, that road's toll, and the sum of all its tolls. */
interface Stretch {
  readonly road: number;
  readonly toll: number;
  readonly tollSum: number;
}

/**
 * Generates tolls from `firstRoad` to the next cheap road or the end, and gives the hull every possible corner.
 * Do not inline the two loops. A Node 24 compiler bug could then corrupt the result: see `listedAxis` in hull.ts.
 */
function walk(hull: Hull, tollBefore: number, firstRoad: number, count: number): Stretch {
  const length = generateTolls(tollBefore, count - firstRoad);
  const tollSum = addWalked(hull, firstRoad, length);
  return { road: firstRoad + length - 1, toll: length > 0 ? walked[length - 1]! : tollBefore, tollSum };
}

/** Fills `walked` with at most `limit` tolls, stopping after the first cheap one. Returns how many there are. */
function generateTolls(tollBefore: number, limit: number): number {
  let length = 0;
  for (let toll = tollBefore; length < limit; ) {
    toll = nextToll(toll);
    walked[length++] = toll;
    if (toll < CHEAP_BELOW) break;
  }
  return length;
}

/** Gives the hull each road in `walked` that could be a corner, and returns the sum of all the tolls there. */
function addWalked(hull: Hull, firstRoad: number, length: number): number {
  let tollSum = 0;
  for (let at = 0; at < length; at++) tollSum += walked[at]!;

  // Add each road that is cheaper than all the roads before it. Up to the cheapest road, only those can be corners.
  // The second walk in `seededAxis` skips this loop, because it starts after the cheapest road.
  let cheapest = -1;
  for (let at = 0, least = MODULUS; firstRoad === 0 && at < length; at++) {
    if (walked[at]! >= least) continue;
    least = walked[at]!;
    cheapest = at;
    hull.add(at, least);
  }

  // Add each road that is cheaper than all the roads after it. Past the cheapest road, only those can be corners.
  let size = 0;
  for (let at = length - 1, least = MODULUS; at > cheapest; at--) {
    if (walked[at]! >= least) continue;
    least = walked[at]!;
    stack[size++] = at;
  }
  while (size-- > 0) hull.add(firstRoad + stack[size]!, walked[stack[size]!]!);
  return tollSum;
}

/**
 * Uses the lookup to go from the cheap road `firstRoad` to the last cheap road, and gives the hull every possible
 * corner between them. `first` is the lookup's entry for `firstRoad`.
 */
function leap(lookup: Lookup, hull: Hull, first: number, firstRoad: number, endRoad: number): Stretch {
  const endPosition = lookup.position[first]! + endRoad - firstRoad;
  const laps = Math.floor(endPosition / CYCLE_LENGTH);
  const last = entryAtOrBefore(lookup, endPosition % CYCLE_LENGTH);
  const lastRoad = firstRoad + laps * CYCLE_LENGTH + lookup.position[last]! - lookup.position[first]!;

  const cheapestRoad = addFalling(lookup, hull, first, firstRoad, lastRoad);
  addRising(lookup, hull, last, lastRoad, cheapestRoad);

  const sumUpTo = (entry: number): number => lookup.sumBefore[entry]! + lookup.toll[entry]!;
  return { road: lastRoad, toll: lookup.toll[last]!, tollSum: laps * CYCLE_SUM + sumUpTo(last) - sumUpTo(first) };
}

/**
 * Adds each road that is cheaper than all the roads before it. Returns the last of them, which is the cheapest road.
 */
function addFalling(
  { nextCheaper, position, toll }: Lookup,
  hull: Hull,
  first: number,
  firstRoad: number,
  lastRoad: number,
): number {
  let road = firstRoad;
  for (let entry = first; entry !== 0; entry = nextCheaper[entry]!) {
    const next = nextCheaper[entry]!;
    const nextRoad = road + (next === 0 ? CYCLE_LENGTH : position[next]!) - position[entry]!;
    if (nextRoad > lastRoad) break;
    road = nextRoad;
    hull.add(road, toll[next]!);
  }
  return road;
}

/** Adds each road beyond the cheapest that is cheaper than all the roads after it. */
function addRising(
  { previousCheaper, position, toll }: Lookup,
  hull: Hull,
  last: number,
  lastRoad: number,
  cheapestRoad: number,
): void {
  const lapStart = lastRoad - position[last]!;
  let size = 0;
  for (let entry = last; lapStart + position[entry]! > cheapestRoad; entry = previousCheaper[entry]!) {
    stack[size++] = entry;
    if (entry === 0) break;
  }
  while (size-- > 0) hull.add(lapStart + position[stack[size]!]!, toll[stack[size]!]!);
}

/**
 * Finds the last entry at or before a position on the cycle, by binary search. The loop uses a mask instead of an `if`,
 * which the processor would mispredict half the time.
 */
function entryAtOrBefore(lookup: Lookup, position: number): number {
  let entry = 0;
  for (let step = CHEAP_BELOW >> 1; step > 0; step >>= 1) {
    // The shift gives -1 if that entry lies past `position`, and 0 if not.
    entry += step & ~((position - lookup.position[entry + step]!) >> 31);
  }
  return entry;
}
