// These three limits keep the solver's arithmetic exact, by keeping every sum and product below 2^53. `MAX_TOLL` and
// `MAX_LISTED_TOLLS` apply to one puzzle that lists its tolls. Seeded tolls are far smaller.
export const MAX_ROADS = 1_000_000_000;
export const MAX_TOLL = 1_000_000_000;
export const MAX_LISTED_TOLLS = 400_000;

/** Lambda's own limit on a request and on a reply. */
export const MAX_BYTES: number = 6 * 1024 * 1024;
/** The most bytes in a reply's body. It leaves 16 KB for the headers, and for escaping the quotes of a JSON reply. */
export const MAX_REPLY_BYTES: number = MAX_BYTES - 16 * 1024;
/**
 * The most lists and objects in one JSON text. With millions of them, `JSON.parse` would use up the function's memory.
 */
export const MAX_JSON_BRACKETS = 500_000;
/** The most bytes in one line or JSON document, since each is read as one string. Only CLI input can be this large. */
export const MAX_STRING_BYTES: number = 64 * 1024 * 1024;
export const MAX_ENVELOPES = 5;
/**
 * A text may have one title or header line for each puzzle, plus this many more. Such lines are slow to classify, so
 * millions of them could run up a bill.
 */
export const MAX_TITLES_AND_HEADERS = 5000;
/** A title or header counts towards that limit once for every this many characters. */
export const TITLE_LINE_LENGTH = 100;
/** The most warnings, or the most errors, that one reply lists. */
export const MAX_LISTED_MESSAGES = 20;
/**
 * Reading stops once the bad rows total this many characters. Each bad row is tested as a possible header, which is
 * slow.
 */
export const MAX_BAD_CHARACTERS = 100_000;
/** The most cells in one row. It is more than Excel or Google Sheets allows, and millions would be slow to read. */
export const MAX_CELLS = 20_000;
/**
 * The most columns in a CSV reply, as in Excel. A limit is needed because every row is padded to the header's width.
 */
export const MAX_CSV_COLUMNS = 16_384;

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
  advice: 'split it into parts, or use the CLI',
};
/** The limits for HTTP calls and direct invokes. */
export const CALL_LIMITS: Limits = { ...EVENT_LIMITS, puzzles: 1000 };
export const CLI_LIMITS: Limits = {
  bytes: 1024 * 1024 * 1024,
  puzzles: 20_000_000,
  listedTolls: 100_000_000,
  advice: 'split it into parts',
};
