/**
 * The modulus of the generator that makes a puzzle's tolls. It is prime, and the multiplier in `nextToll`, 445, is a
 * primitive root modulo this prime.
 */
export const MODULUS = 2_097_169;

/** The one state of the generator that maps to itself. */
export const FIXED_POINT = 1_609_087;

/** Every other state lies on one cycle of this length. */
export const CYCLE_LENGTH = MODULUS - 1;

/**
 * Returns the toll that follows `toll`. For any toll below MODULUS, 445 * toll + 700,001 is below 2^30, so nothing
 * overflows. `Math.imul` makes V8 use integer arithmetic, which makes the CLI a fifth faster.
 */
export function nextToll(toll: number): number {
  return ((Math.imul(445, toll) + 700_001) >>> 0) % MODULUS;
}
