import type { InvalidRequest } from '../../contract/errors.ts';
import type { Line } from '../split/lines.ts';
import type { Pair } from '../values/fields.ts';
import type { HeaderLines } from './header.ts';
import type { NamedValues } from './named-values.ts';
import type { Row } from './row.ts';

/** A record is a line, or several lines that belong together. */
export type TextRecord = (Data | HeaderLines | { readonly kind: 'blank' | 'title' | 'comment' }) & {
  /** The number of its characters, if it can run past its first line. */
  readonly length?: number;
  /** Returns the line to name in an error about this record, if that need not be its first line. */
  readonly blame?: (error: InvalidRequest) => Line | undefined;
};

/** What holds a puzzle or, as a query or a document, the whole request. Its values are not yet checked. */
type Data =
  | Row
  | NamedValues
  | { readonly kind: 'query'; readonly pairs: readonly Pair[] }
  | { readonly kind: 'json line' | 'json document'; readonly value: unknown }
  | Invalid;

/** JSON that does not parse, or a line that could be a comment or a row. */
interface Invalid {
  readonly kind: 'invalid';
  readonly text: string;
  /** It ends on its own line, so the next line starts a new record. */
  readonly endsOnItsLine: boolean;
  readonly refusal: () => InvalidRequest;
}

export function isData(record: TextRecord): record is Data {
  const { kind } = record;
  return kind !== 'header' && kind !== 'blank' && kind !== 'title' && kind !== 'comment';
}
