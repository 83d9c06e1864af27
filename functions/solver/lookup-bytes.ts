// The bundle swaps this module for one that reads the lookup ready-made: see build/function.ts.
export { generateLookup as lookupBytes } from './lookup.ts';
