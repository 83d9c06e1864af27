/** The puzzle's toll generator. The modulus is prime and the multiplier is a primitive root of it. */
export const MODULUS = 2_097_169;

/** The one state that maps to itself. */
export const FIXED_POINT = 1_609_087;

/** Every other state lies on one cycle of this length. */
export const CYCLE_LENGTH = MODULUS - 1;

/** For 0 <= toll < MODULUS the sum stays below 2^30. `Math.imul` keeps V8 to integers, which saves the CLI a fifth. */
export function nextToll(toll: number): number {
  return ((Math.imul(445, toll) + 700_001) >>> 0) % MODULUS;
}
