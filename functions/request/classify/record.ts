import type { InvalidRequest } from '../../contract/errors.ts';
import type { Line } from '../split/lines.ts';
import type { Pair } from '../values/fields.ts';
import type { HeaderLines } from './header.ts';
import type { NamedValues } from './named-values.ts';
import type { Row } from './row.ts';

/** A record is a line, or several lines that belong together. */
export type TextRecord = (Data | HeaderLines | { readonly kind: 'blank' | 'title' | 'comment' }) & {
  /** The record's length in characters. If it is absent, the record is just one line. */
  readonly length?: number;
  /** Returns the line that an error about this record should name. By default, that is the record's first line. */
  readonly blame?: (error: InvalidRequest) => Line | undefined;
};

/**
 * A record that holds a puzzle, or a whole request in the form of a query or a JSON document. Its values are not yet
 * checked.
 */
type Data =
  | Row
  | NamedValues
  | { readonly kind: 'query'; readonly pairs: readonly Pair[] }
  | { readonly kind: 'json line' | 'json document'; readonly value: unknown }
  | Invalid;

/** A record that must be refused: JSON that does not parse, or a line that could be either a comment or a row. */
interface Invalid {
  readonly kind: 'invalid';
  readonly text: string;
  /** True if the record surely ends with its first line, so that reading can go on at the next. */
  readonly endsOnItsLine: boolean;
  readonly refusal: () => InvalidRequest;
}

export function isData(record: TextRecord): record is Data {
  const { kind } = record;
  return kind !== 'header' && kind !== 'blank' && kind !== 'title' && kind !== 'comment';
}
