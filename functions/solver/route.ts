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
 * Finds the cheapest route across two axes. Without `withRoute`, it finds only the answer, and leaves the route empty.
 * The answer is exact, because it stays below 2^53. The largest is 6.5 * 10^15, for the largest grid and the seed that
 * makes all tolls equal.
 */
export function cheapestRoute(xAxis: Axis, yAxis: Axis, withRoute: boolean): Solution {
  const route: Point[] = [];
  // Do not inline `mergeEdges`. A Node 24 compiler bug could then corrupt the answer: see `listedAxis` in hull.ts.
  const cost = mergeEdges(xAxis.hull, yAxis.hull, withRoute ? route : undefined);
  return { answer: xAxis.tollSum + yAxis.tollSum + cost, route };
}

/**
 * Goes along the edges of both hulls in order of rising slope, and returns the total cost. An X edge is a move east,
 * and a Y edge a move north. A move costs its length times the toll of the road that it follows.
 * Each turn is added to `route`. The time is linear in the hulls' sizes.
 */
function mergeEdges(xs: Hull, ys: Hull, route: Point[] | undefined): number {
  let cost = 0;
  let wasEast: boolean | undefined;
  let x = 0;
  let y = 0;
  while (x < xs.size - 1 || y < ys.size - 1) {
    const east = y === ys.size - 1 || (x < xs.size - 1 && risesNoFaster(xs, x, ys, y));
    if (route && east !== wasEast) route.push(pointAt(xs, x, ys, y));
    wasEast = east;
    if (east) cost += ys.tolls[y]! * run(xs, x++);
    else cost += xs.tolls[x]! * run(ys, y++);
  }
  route?.push(pointAt(xs, x, ys, y));
  return cost;
}

/**
 * Returns the point where two roads cross: corner `x` of the X hull, and corner `y` of the Y hull.
 * `| 0` turns the hulls' doubles into small integers, which are quicker to write as JSON.
 */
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
