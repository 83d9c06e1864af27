// The reader turns an input into checked rows, or refuses it. It never guesses. To follow it, read in this order:
//
//   reader.ts     the entry point
//   decode.ts     bytes to text, which lines.ts, csv.ts and free-form.ts then split
//   text.ts       the grammar: what each line is, with the help of header.ts, remarks.ts and named-values.ts
//   table.ts      the rows under one header
//   json.ts       the rows in a JSON value
//   puzzle.ts     the check of one puzzle, using names.ts, number.ts and check.ts
//   request.ts    the result, which collects the rows in a spool (spool.ts), and the settings (settings.ts)

export { check } from './check.ts';
export { decode, decompress, type Encoding, isGzip } from './decode.ts';
export { holdsNoPuzzle } from './json.ts';
export { holdsPuzzle, keyNamed, mentions, objectOfPairs, type Pair } from './names.ts';
export { countTolls } from './puzzle.ts';
export { Reader } from './reader.ts';
export type { ReadOptions, SolveRequest, Table } from './request.ts';
export { type GivenSettings, mergeSettings, type Settings } from './settings.ts';
export { type Block, type Row, unpack } from './spool.ts';
