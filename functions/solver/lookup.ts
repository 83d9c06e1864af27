import { CYCLE_LENGTH, FIXED_POINT, MODULUS, nextToll } from './generator.ts';

/**
 * A toll below this is called cheap. One road in 32 has a cheap toll. The limit is 2^16, so that an index into the
 * lookup fits in 16 bits.
 */
export const CHEAP_BELOW = 65_536;

/** The sum of all tolls on the cycle. */
export const CYCLE_SUM: number = (MODULUS * (MODULUS - 1)) / 2 - FIXED_POINT;

/**
 * The lookup has one entry for each cheap toll, in the order of the generator's cycle. A toll's position is the number
 * of steps that the generator takes to reach it from toll 0. So entry 0 is toll 0, at position 0.
 */
export interface Lookup {
  /** The sum of the tolls at all earlier positions on the cycle. */
  readonly sumBefore: Float64Array;
  readonly position: Int32Array;
  readonly toll: Uint16Array;
  /** The nearest later entry with a lower toll. If the cycle ends first, this is 0, for entry 0 of the next lap. */
  readonly nextCheaper: Uint16Array;
  readonly previousCheaper: Uint16Array;
  /** The entry of each cheap toll. Unlike the other arrays, this one is indexed by toll. */
  readonly entryOfToll: Uint16Array;
}

/**
 * Views a buffer as the lookup's arrays. Nothing is copied or decoded, so the bytes of a file can be used as they are.
 */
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

/** Builds the lookup's bytes, by walking the whole cycle once. O(CYCLE_LENGTH). */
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
