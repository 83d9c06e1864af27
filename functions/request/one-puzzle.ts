// The library imports the reader through this file, so that its bundle leaves out the code that reads text.

export { checkPuzzle } from './values/check.ts';
export { fieldsOfObject } from './values/fields.ts';
