// The first three limits keep every sum and cross product in the solver below 2^53.
export const MAX_ROADS = 1_000_000_000;
export const MAX_TOLL = 1_000_000_000;
export const MAX_LISTED_TOLLS = 400_000;

/** Lambda's own limit on a request and on a reply. */
export const MAX_BYTES: number = 6 * 1024 * 1024;
/** This leaves room for the headers and escapes. */
export const MAX_REPLY_BYTES: number = MAX_BYTES - 16 * 1024;
/** Lists and objects in one JSON text. Millions of them, nested, would take `JSON.parse` most of the memory. */
export const MAX_JSON_BRACKETS = 500_000;
/** A line, or a JSON document, is read as one string. Only the CLI takes input that could pass this. */
export const MAX_STRING_BYTES: number = 64 * 1024 * 1024;
export const MAX_ENVELOPES = 5;
/** Titles and headers in one text, besides one for each puzzle. They are slow to tell from puzzles, so they could run up a bill. */
export const MAX_TITLES_AND_HEADERS = 5000;
/** A longer title or header counts once for each this many characters. */
export const TITLE_LINE_LENGTH = 100;
/** Warnings, or errors, that one reply lists. */
export const MAX_LISTED_MESSAGES = 20;
/** Reading goes on past bad rows until they have this many characters in all. They too are slow to tell from headers. */
export const MAX_BAD_CHARACTERS = 100_000;
/** Cells in one row of a table, which is more than Excel or Google Sheets has. Rows of millions would be slow to read. */
export const MAX_CELLS = 20_000;
/** As many as Excel has. Every row of a CSV reply is padded to its header's width. */
export const MAX_CSV_COLUMNS = 16_384;

/** What one request may hold. It depends on the trigger. */
export interface Limits {
  readonly bytes: number;
  readonly puzzles: number;
  readonly listedTolls: number;
  /** What to do with input that is too large. */
  readonly advice: string;
}

export const EVENT_LIMITS: Limits = {
  bytes: MAX_BYTES,
  puzzles: 50_000,
  listedTolls: MAX_LISTED_TOLLS,
  advice: 'split it into parts, or use the CLI',
};
/** For HTTP and direct invokes. */
export const CALL_LIMITS: Limits = { ...EVENT_LIMITS, puzzles: 1000 };
export const CLI_LIMITS: Limits = {
  bytes: 1024 * 1024 * 1024,
  puzzles: 20_000_000,
  listedTolls: 100_000_000,
  advice: 'split it into parts',
};
