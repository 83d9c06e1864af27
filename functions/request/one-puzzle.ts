// The library's entry, which leaves the text reader out of its bundle.

export { checkPuzzle } from './values/check.ts';
export { fieldsOfObject } from './values/fields.ts';
