/** The lower convex hull of the points (road, toll). Its corners are the only roads that a best route runs along. */
export class Hull {
  /** The corners are the first `size` entries of `roads` and `tolls`. */
  size = 0;
  readonly roads: Float64Array;
  readonly tolls: Float64Array;

  /** `capacity` is the most corners that the hull will hold at any time. */
  constructor(capacity: number) {
    this.roads = new Float64Array(capacity);
    this.tolls = new Float64Array(capacity);
  }

  /**
   * Adds a road, and drops any earlier corners that are no longer on the hull. Roads must be added in rising order.
   * O(1) amortised.
   */
  add(road: number, toll: number): void {
    const { roads, tolls } = this;
    let last = this.size - 1;
    // The slopes are compared by cross-multiplying, which is exact because each product is below 2^53. A product is at
    // most 2^21.01 * 10^9 for seeded tolls, and 10^9 * 400,000 for listed tolls.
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

/**
 * An axis is all the roads that run in one direction. A best route depends only on their hull and the sum of their
 * tolls.
 */
export interface Axis {
  readonly hull: Hull;
  readonly tollSum: number;
}

/**
 * Builds an axis by visiting every road. O(tolls.length).
 *
 * Keep the loop in `addRoads`, out of this function, or a bug in Node 24's compiler can give a wrong answer. The
 * compiler can switch a function to compiled code in the middle of a loop. Suppose that the function then builds an
 * object with a field that can hold a fraction or a number past 2^31. The objects from two calls can end up sharing
 * that field's value. Here, the X axis would get the Y axis's `tollSum`.
 *
 * Follow the same rule in all our code: a function with a loop returns such a number by itself, and its caller builds
 * the object.
 */
export function listedAxis(tolls: readonly number[]): Axis {
  const hull = new Hull(tolls.length);
  return { hull, tollSum: addRoads(hull, tolls) };
}

/** Adds every road to the hull, and returns the sum of their tolls. */
function addRoads(hull: Hull, tolls: readonly number[]): number {
  let tollSum = 0;
  for (let road = 0; road < tolls.length; road++) {
    hull.add(road, tolls[road]!);
    tollSum += tolls[road]!;
  }
  return tollSum;
}
