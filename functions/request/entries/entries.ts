import type { InvalidRequest } from '../../contract/errors.ts';
import type { Row } from '../classify/row.ts';
import type { EncodingFallback } from '../decode/windows-1252.ts';
import type { Fields, Pair } from '../values/fields.ts';

/** One puzzle, not yet checked. */
export interface Entry {
  readonly fields: Fields;
  /**
   * The row that the fields came from, if they came from a table. If they came from an object or named values, `keys`
   * is set instead.
   */
  readonly row?: Row;
  readonly keys?: readonly string[];
}

/** Reads one entry. If it throws, only that entry is bad, and the later ones can still be read. */
export type ReadEntry = () => Entry;

/**
 * The entries of a text or of a JSON value. The iterator itself throws only if the rest of the input cannot be trusted.
 */
export interface Entries extends Iterable<ReadEntry> {
  /** The location of the latest entry, such as `line 3` or `puzzles[2]`. */
  readonly location: string;
  /**
   * Set after iterating, if the entries were a JSON list. It holds the fields and keys beside that list, such as
   * `store`.
   */
  readonly batch?: Entry;
  /**
   * Set after iterating, if the text turned out to be one JSON document or one query. The reader then reads this value
   * instead.
   */
  readonly document?: unknown;
  /** Set if any of the text is read as Windows-1252. */
  readonly fallback?: EncodingFallback;
  /** Returns a copy of an error that starts with the location of the latest entry. */
  locate(error: InvalidRequest): InvalidRequest;
  /**
   * Yields each key and value that could be a field of the request. It goes on past any number of errors, so it works
   * on refused input.
   */
  pairs(): Iterable<Pair>;
}
