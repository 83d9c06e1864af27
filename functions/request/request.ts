import type { EncodingWarning } from './encoding-warning.ts';
import type { Item } from './spool.ts';
import type { KeptColumns } from './table/kept-columns.ts';
import type { Warnings } from './values/warnings.ts';

/** A request that has been read to its end, and checked. */
export interface SolveRequest {
  /** The puzzles, in order. They can be iterated any number of times. */
  readonly items: Iterable<Item>;
  readonly count: number;
  /** True if the reply is a list of results. A batch of one puzzle also gets a list. */
  readonly isBatch: boolean;
  readonly listedTolls: number;
  /** The request's `store` flag, or undefined if it has none. */
  readonly store: boolean | undefined;
  readonly kept: KeptColumns;
  /**
   * The first JSON key that we do not recognise, such as `name`. The output can keep a table's other columns, but not
   * such keys, so this records what would be lost. It is set only with `keepColumns`.
   */
  readonly unknownKey: string | undefined;
  readonly warnings: Warnings;
  /**
   * Set if kept cells were read as Windows-1252, and so may be garbled. This warning also comes first in `warnings`.
   */
  readonly encodingWarning: EncodingWarning | undefined;
}
