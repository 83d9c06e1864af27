import type { InvalidRequest } from '../../contract/errors.ts';
import type { Row } from '../classify/row.ts';
import type { EncodingFallback } from '../decode/windows-1252.ts';
import type { Fields, Pair } from '../values/fields.ts';

/** One puzzle, not yet checked. */
export interface Entry {
  readonly fields: Fields;
  /** The row that they came from, or else the keys, if there were any. */
  readonly row?: Row;
  readonly keys?: readonly string[];
}

/** It may throw for its own entry alone, and the entries after it can still be read. */
export type ReadEntry = () => Entry;

/** Text or a JSON value, as entries. Iterating throws only where the rest of the input cannot be trusted. */
export interface Entries extends Iterable<ReadEntry> {
  /** Where the latest entry stands, as in `line 3` or `puzzles[2]`. */
  readonly location: string;
  /** Set at the end, if the entries were a JSON list: what stands beside that list. */
  readonly batch?: Entry;
  /** Set at the end, if the text turned out to be one JSON document or one query. That is then read in turn. */
  readonly document?: unknown;
  /** Set if any of the text is read as Windows-1252. */
  readonly fallback?: EncodingFallback;
  /** The same refusal, led by the place of the latest entry. */
  locate(error: InvalidRequest): InvalidRequest;
  /** Each key that stands where a field is looked for, with its value. Unlike reading, this goes on past any number of faults. */
  pairs(): Iterable<Pair>;
}
