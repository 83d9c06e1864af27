// The reader's entry point. Each stage imports only from the stages listed above it:
//
//   values/    a name or a cell to a field, a number or a checked puzzle
//   decode/    bytes to text: gzip, encodings and binary files
//   split/     text to lines, CSV cells, free-form values or JSON
//   classify/  what each record is: a header, a title, a comment or a puzzle
//   table/     a row to fields: totals, decimal marks and kept columns
//   entries/   text or a JSON value to one entry for each puzzle
//
// reader.ts checks the entries, and returns a `SolveRequest`. spool.ts holds the checked puzzles and their rows until
// they are solved, so that the input need not be read again.

export { decode, lostCharacters } from './decode/encodings.ts';
export { decompress, isGzip } from './decode/gzip.ts';
export { holdsNoPuzzle } from './entries/json-shapes.ts';
export { hasTitlesOrComments } from './entries/text.ts';
export { Reader, type ReadOptions } from './reader.ts';
export type { SolveRequest } from './request.ts';
export { parseJson } from './split/json.ts';
export { RARE_LINE_ENDS } from './split/lines.ts';
export type { Item } from './spool.ts';
export type { KeptColumns, KeptTable } from './table/kept-columns.ts';
export { cellsOf, plainCsvOf } from './table/kept-row.ts';
export { check, checkFlag, countTolls, mergeStore } from './values/check.ts';
export { type Fields, fieldNamed, fieldsOfPairs, namesPuzzle } from './values/fields.ts';
export { bestNames, nameOf, SEEDED_NAMES } from './values/names.ts';
export { flagSchema, listedSchema, seededSchema } from './values/schema.ts';
