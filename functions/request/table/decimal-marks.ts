import { MAX_BAD_CHARACTERS } from '../../contract/limits.ts';
import type { TextRecord } from '../classify/record.ts';
import { type Header, holdsPuzzle } from '../classify/row.ts';
import { normalize } from '../values/characters.ts';
import { SEEDED_NAMES } from '../values/names.ts';
import { type DecimalMark, decimalMarkOf, toNumber } from '../values/number.ts';
import { isSeededPuzzle } from '../values/schema.ts';

const QUOTED_BETWEEN_COMMAS = /(?:^|,)\s?"[^"]*"\s?(?:,|$)/;

/**
 * Maps the line number of each table's header to that table's decimal mark. The mark is undefined if the table's
 * numbers show both marks, or neither.
 */
export type DecimalMarks = Map<Header['line'], DecimalMark | undefined>;

/**
 * Finds each table's decimal mark, which settles whether `1.000` is a thousand or one. Any row may reveal the mark, so
 * this needs a second pass over the text.
 */
export function findDecimalMarks(records: Iterable<TextRecord>): DecimalMarks {
  const marks: DecimalMarks = new Map();
  let badCharacters = 0;
  for (const record of records) {
    if (record.kind !== 'row' && record.kind !== 'invalid') continue;
    // Skip a bad row, but go on, because a later row may reveal the mark. Without the mark, good numbers such as
    // `1.000` would be listed as errors.
    if (record.kind === 'invalid' || !holdsPuzzle(record.cells, record.header)) {
      badCharacters += record.text.length;
      if (badCharacters > MAX_BAD_CHARACTERS) break;
      continue;
    }
    const { header, cells, text } = record;
    const isBetweenCommas = header.dialect ? header.dialect.delimiter === ',' : QUOTED_BETWEEN_COMMAS.test(text);
    header.columns.forEach((column, at) => {
      const cell = normalize(cells[column] ?? '');
      const mark = decimalMarkOf(cell, isBetweenCommas);
      // Ignore a cell that is itself refused, such as the typo `12.50`. It says nothing about the table's mark.
      if (!mark || !isAllowed(cell, mark, at)) return;
      const agrees = !marks.has(header.line) || marks.get(header.line) === mark;
      marks.set(header.line, agrees ? mark : undefined);
    });
  }
  return marks;
}

/** Whether a cell, read with this mark, is valid for a field. `field` is 0 for W, 1 for H and 2 for seed. */
function isAllowed(cell: string, mark: DecimalMark, field: number): boolean {
  const value = toNumber(cell, () => mark);
  return isSeededPuzzle({ W: 1, H: 1, seed: 0, [String(SEEDED_NAMES[field])]: value });
}
