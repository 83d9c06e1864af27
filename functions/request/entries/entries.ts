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

/** Reads one entry. If this function throws, only that entry is bad, and the later entries can still be read. */
export type ReadEntry = () => Entry;

/**
 * The entries of a text or of a JSON value. The iterator itself throws only if the rest of the input cannot be trusted.
 */
export interface Entries extends Iterable<ReadEntry> {
  /** The location of the latest entry, such as `line 3` or `puzzles[2]`. */
  readonly location: string;
  /**
   * Set after iterating, if the entries came from a JSON list. `batch` holds the fields and keys that stand beside the
   * list, such as `store` in `{"puzzles": [...], "store": false}`.
   */
  readonly batch?: Entry;
  /**
   * Set after iterating, if the text turned out to be one JSON document or one query. The reader then reads this value
   * instead.
   */
  readonly document?: unknown;
  /** Set if any of the text is read as Windows-1252. */
  readonly fallback?: EncodingFallback;
  /** Returns the error with the latest entry's location, if there is one, at the start of its message. */
  locate(error: InvalidRequest): InvalidRequest;
  /**
   * Yields each key and value that could be a field of the request. Errors in the input do not stop the search, so this
   * also works on input that was refused.
   */
  pairs(): Iterable<Pair>;
}
