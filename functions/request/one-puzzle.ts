// The library imports these two from here instead of index.ts, so that its bundle leaves out the code that reads text.

export { checkPuzzle } from './values/check.ts';
export { fieldsOfObject } from './values/fields.ts';
