import type { TextRecord } from '../classify/record.ts';
import { type Header, holdsPuzzle } from '../classify/row.ts';
import { normalize } from '../values/characters.ts';
import { type DecimalMark, decimalMarkOf } from '../values/number.ts';

const QUOTED_BETWEEN_COMMAS = /(?:^|,)\s?"[^"]*"\s?(?:,|$)/;

/** Each table's decimal mark, by the line of its header. A table whose puzzles show both marks, or neither, has none. */
export type DecimalMarks = Map<Header['line'], DecimalMark | undefined>;

/** The mark settles whether `1.000` is a thousand or one. Any row may show it, so this needs a second look. */
export function findDecimalMarks(records: Iterable<TextRecord>): DecimalMarks {
  const marks: DecimalMarks = new Map();
  for (const record of records) {
    if (record.kind === 'invalid json') break;
    if (record.kind !== 'row') continue;
    const { header, cells, text } = record;
    if (!holdsPuzzle(cells, header)) break;
    const isBetweenCommas = header.dialect ? header.dialect.delimiter === ',' : QUOTED_BETWEEN_COMMAS.test(text);
    for (const column of header.columns) {
      const mark = decimalMarkOf(normalize(cells[column] ?? ''), isBetweenCommas);
      const agrees = !marks.has(header.line) || marks.get(header.line) === mark;
      if (mark) marks.set(header.line, agrees ? mark : undefined);
    }
  }
  return marks;
}
