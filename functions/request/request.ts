import type { EncodingWarning } from './encoding-warning.ts';
import type { Item } from './spool.ts';
import type { KeptColumns } from './table/kept-columns.ts';
import type { Warnings } from './values/warnings.ts';

/** A request that has been read to its end, and checked. */
export interface SolveRequest {
  /** The puzzles, in order. They can be iterated any number of times. */
  readonly items: Iterable<Item>;
  readonly count: number;
  /** True if the reply is a list of results, even if that list has only one. */
  readonly isBatch: boolean;
  readonly listedTolls: number;
  /** The request's `store` flag, or undefined if it has none. */
  readonly store: boolean | undefined;
  readonly kept: KeptColumns;
  /**
   * The first key that is not one of ours, if columns were to be kept. Unlike a column, a key is not kept in any
   * output.
   */
  readonly unknownKey: string | undefined;
  readonly warnings: Warnings;
  /** Set if kept cells were read as Windows-1252, which may have changed them. It is also the first of `warnings`. */
  readonly encodingWarning: EncodingWarning | undefined;
}
