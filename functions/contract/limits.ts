// These three limits keep the solver's arithmetic exact, by keeping every sum and product below 2^53. `MAX_TOLL` and
// `MAX_LISTED_TOLLS` apply to one puzzle that lists its tolls. Seeded tolls are far smaller.
export const MAX_ROADS = 1_000_000_000;
export const MAX_TOLL = 1_000_000_000;
export const MAX_LISTED_TOLLS = 400_000;

/** Lambda's own limit on a request and on a reply. */
export const MAX_BYTES: number = 6 * 1024 * 1024;
/** The most bytes in a reply's body, as Lambda measures it. It leaves 16 KB for the headers. */
export const MAX_REPLY_BYTES: number = MAX_BYTES - 16 * 1024;
/**
 * The most lists and objects in one JSON text. With millions of them, `JSON.parse` would use up the function's memory.
 */
export const MAX_JSON_BRACKETS = 500_000;
/** The most bytes in one JSON document, since it is read as one string. Only the CLI's input can be this large. */
export const MAX_JSON_BYTES: number = 64 * 1024 * 1024;
/** The most characters in one row. It is 32 times what Excel allows in a cell. */
export const MAX_ROW_LENGTH: number = 1024 * 1024;
/** The most titles, comments and headers in one text, and how many more each puzzle above them allows. */
export const MAX_SKIPPED_LINES = 10_000;
export const SKIPPED_LINES_PER_PUZZLE = 3;
export const MAX_ENVELOPES = 5;
/** The most errors that one refusal lists. */
export const MAX_LISTED_ERRORS = 20;
/** The most columns in a CSV reply or file, as in Excel. */
export const MAX_CSV_COLUMNS = 16_384;
/** The most empty cells that a CSV reply or file adds to short rows, and how many more each row allows. */
export const MAX_CSV_PADDING = 6_000_000;
export const PADDING_PER_ROW = 100;

/** What one request may hold. It depends on the trigger. */
export interface Limits {
  readonly bytes: number;
  readonly puzzles: number;
  readonly listedTolls: number;
  /** What to tell a sender whose input is too large. */
  readonly advice: string;
}

export const EVENT_LIMITS: Limits = {
  bytes: MAX_BYTES,
  puzzles: 50_000,
  listedTolls: MAX_LISTED_TOLLS,
  advice: 'solve it with the CLI, or send it in parts with erehwon FILE --bucket NAME',
};
/** The limits for HTTP calls and direct invokes. */
export const CALL_LIMITS: Limits = { ...EVENT_LIMITS, puzzles: 1000, advice: 'split it into parts, or use the CLI' };
export const CLI_LIMITS: Limits = {
  bytes: 1024 * 1024 * 1024,
  puzzles: 20_000_000,
  listedTolls: 100_000_000,
  advice: 'split it into parts',
};
