import { CYCLE_LENGTH, FIXED_POINT, MODULUS, nextToll } from './generator.ts';

/** A toll below this is cheap: one road in 32. Entries then fit 16 bits. */
export const CHEAP_BELOW = 65_536;

/** The sum of all tolls on the cycle. */
export const CYCLE_SUM: number = (MODULUS * (MODULUS - 1)) / 2 - FIXED_POINT;

/** One entry for each cheap toll, in the order of the cycle. Entry 0 is toll 0, at place 0. */
export interface Lookup {
  /** The sum of the tolls at all earlier places. */
  readonly sumBefore: Float64Array;
  readonly position: Int32Array;
  readonly toll: Uint16Array;
  /** The nearest later entry with a lower toll. Past the cycle's end, that is entry 0 of the next lap. */
  readonly nextCheaper: Uint16Array;
  readonly previousCheaper: Uint16Array;
  /** The one column that is indexed by toll. */
  readonly entryOfToll: Uint16Array;
}

/** Lays the columns over one buffer, so that a file's bytes are a lookup with no decoding. */
export function viewLookup({ buffer, byteOffset }: Uint8Array): Lookup {
  return {
    sumBefore: new Float64Array(buffer, byteOffset, CHEAP_BELOW),
    position: new Int32Array(buffer, byteOffset + 8 * CHEAP_BELOW, CHEAP_BELOW),
    toll: new Uint16Array(buffer, byteOffset + 12 * CHEAP_BELOW, CHEAP_BELOW),
    nextCheaper: new Uint16Array(buffer, byteOffset + 14 * CHEAP_BELOW, CHEAP_BELOW),
    previousCheaper: new Uint16Array(buffer, byteOffset + 16 * CHEAP_BELOW, CHEAP_BELOW),
    entryOfToll: new Uint16Array(buffer, byteOffset + 18 * CHEAP_BELOW, CHEAP_BELOW),
  };
}

/** Walks the whole cycle once. O(CYCLE_LENGTH). */
export function generateLookup(): Uint8Array {
  const bytes = new Uint8Array(20 * CHEAP_BELOW);
  const lookup = viewLookup(bytes);
  const awaitingCheaper: number[] = [];
  for (
    let position = 0, toll = 0, sum = 0, entry = 0;
    position < CYCLE_LENGTH;
    position++, sum += toll, toll = nextToll(toll)
  ) {
    if (toll >= CHEAP_BELOW) continue;
    lookup.sumBefore[entry] = sum;
    lookup.position[entry] = position;
    lookup.toll[entry] = toll;
    lookup.entryOfToll[toll] = entry;
    while (lookup.toll[awaitingCheaper.at(-1) ?? 0]! > toll) lookup.nextCheaper[awaitingCheaper.pop()!] = entry;
    lookup.previousCheaper[entry] = awaitingCheaper.at(-1) ?? 0;
    awaitingCheaper.push(entry++);
  }
  return bytes;
}
