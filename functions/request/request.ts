import type { EncodingWarning } from './encoding-warning.ts';
import type { Item } from './spool.ts';
import type { KeptColumns } from './table/kept-columns.ts';
import type { Warnings } from './values/warnings.ts';

/** A request that has been read to its end, and checked. */
export interface SolveRequest {
  /** Its puzzles, in order. They may be iterated any number of times. */
  readonly items: Iterable<Item>;
  readonly count: number;
  /** The reply is a list of results, even a list of one. */
  readonly isBatch: boolean;
  readonly listedTolls: number;
  /** Undefined when the sender did not say. */
  readonly store: boolean | undefined;
  readonly kept: KeptColumns;
  /** If columns were to be kept: the first key of the sender's own. Unlike a column, no output holds it. */
  readonly unknownKey: string | undefined;
  readonly warnings: Warnings;
  /** Set if kept cells were read as Windows-1252, which may have changed them. It is also the first of `warnings`. */
  readonly encodingWarning: EncodingWarning | undefined;
}
