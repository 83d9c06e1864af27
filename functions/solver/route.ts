import type { Axis, Hull } from './hull.ts';

/** The crossing of an X-road and a Y-road, each numbered from 0. */
export type Point = [x: number, y: number];

/** The cheapest route across a grid. */
export interface Solution {
  /** The least total toll, both end booths included. */
  readonly answer: number;
  /** The start, each turn, and the end. */
  readonly route: Point[];
}

/**
 * Merges the two hulls' edges by rising slope: an X edge is a move east, a Y edge a move north. O(corners).
 * Without `withRoute`, the route is left empty.
 * Exact: the answer is at most 6.5 * 10^15, at the generator's fixed point on the largest grid, below 2^53.
 */
export function cheapestRoute(
  { hull: xs, tollSum: xSum }: Axis,
  { hull: ys, tollSum: ySum }: Axis,
  withRoute: boolean,
): Solution {
  const route: Point[] = [];
  let answer = xSum + ySum;
  let wasEast: boolean | undefined;
  let x = 0;
  let y = 0;
  while (x < xs.size - 1 || y < ys.size - 1) {
    const east = y === ys.size - 1 || (x < xs.size - 1 && risesNoFaster(xs, x, ys, y));
    if (withRoute && east !== wasEast) route.push(pointAt(xs, x, ys, y));
    wasEast = east;
    if (east) answer += ys.tolls[y]! * run(xs, x++);
    else answer += xs.tolls[x]! * run(ys, y++);
  }
  if (withRoute) route.push(pointAt(xs, x, ys, y));
  return { answer, route };
}

/** `| 0` turns the hulls' doubles into small integers, which are quicker to write as JSON. */
function pointAt(xs: Hull, x: number, ys: Hull, y: number): Point {
  return [xs.roads[x]! | 0, ys.roads[y]! | 0];
}

function risesNoFaster(xs: Hull, x: number, ys: Hull, y: number): boolean {
  return rise(xs, x) * run(ys, y) <= rise(ys, y) * run(xs, x);
}

function rise({ tolls }: Hull, edge: number): number {
  return tolls[edge + 1]! - tolls[edge]!;
}

function run({ roads }: Hull, edge: number): number {
  return roads[edge + 1]! - roads[edge]!;
}
