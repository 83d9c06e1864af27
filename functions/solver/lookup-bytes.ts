// In the function's bundle, this module is replaced by one that reads the lookup from a file: see build/function.ts.
export { generateLookup as lookupBytes } from './lookup.ts';
