/** The lower convex hull of the points (road, toll): the only roads worth running along. */
export class Hull {
  /** The corners are the first `size` entries of `roads` and `tolls`. */
  size = 0;
  readonly roads: Float64Array;
  readonly tolls: Float64Array;

  /** `capacity` is the most corners that it will hold at any time. */
  constructor(capacity: number) {
    this.roads = new Float64Array(capacity);
    this.tolls = new Float64Array(capacity);
  }

  /** Roads must come in rising order. O(1) amortised. */
  add(road: number, toll: number): void {
    const { roads, tolls } = this;
    let last = this.size - 1;
    // Exact: a product is at most 2^21.01 * 10^9 for seeded tolls and 10^9 * 400,000 for listed ones, below 2^53.
    while (
      last > 0 &&
      (tolls[last]! - tolls[last - 1]!) * (road - roads[last]!) >=
        (toll - tolls[last]!) * (roads[last]! - roads[last - 1]!)
    ) {
      last--;
    }
    roads[last + 1] = road;
    tolls[last + 1] = toll;
    this.size = last + 2;
  }
}

/** All that a best route needs to know of the roads that run in one direction. */
export interface Axis {
  readonly hull: Hull;
  readonly tollSum: number;
}

/** Visits every road. O(tolls.length). */
export function listedAxis(tolls: readonly number[]): Axis {
  const hull = new Hull(tolls.length);
  let tollSum = 0;
  for (let road = 0; road < tolls.length; road++) {
    hull.add(road, tolls[road]!);
    tollSum += tolls[road]!;
  }
  return { hull, tollSum };
}
