import { InvalidRequest } from '../../contract/errors.ts';
import { entriesIn } from '../classify/classify.ts';
import { type Header, holdsPuzzle } from '../classify/row.ts';
import { decode } from '../decode/encodings.ts';
import { Lines } from '../split/lines.ts';
import { normalize } from '../values/characters.ts';
import { type DecimalMark, decimalMarkOf } from '../values/number.ts';

const QUOTED_BETWEEN_COMMAS = /(?:^|,)\s?"[^"]*"\s?(?:,|$)/;
/** As many rows as an Excel sheet has. Reading millions of empty rows a second time could run up a bill. */
const MAX_SKIPPED = 1_048_576;

/**
 * Gives a table's decimal mark, if its puzzles show exactly one. That settles whether `1.000` is a thousand or one.
 * Any row may show the mark, so the first call reads the input again, as far as `maxPuzzles` or `MAX_SKIPPED`.
 */
export function decimalMarks(
  input: Uint8Array | string,
  maxPuzzles: number,
): (header: Header) => DecimalMark | undefined {
  let marks: Map<number, DecimalMark | 'both'> | undefined;
  return ({ line }) => {
    marks ??= survey(input, maxPuzzles);
    const mark = marks.get(line);
    return mark === 'both' ? undefined : mark;
  };
}

function survey(input: Uint8Array | string, maxPuzzles: number): Map<number, DecimalMark | 'both'> {
  const marks = new Map<number, DecimalMark | 'both'>();
  let puzzles = 0;
  try {
    for (const entry of entriesIn(new Lines(decode(input)), undefined, MAX_SKIPPED)) {
      if (entry.kind === 'document' || ++puzzles > maxPuzzles) break;
      if (entry.kind !== 'row') continue;
      const { header, cells, text } = entry;
      if (!holdsPuzzle(cells, header)) break;
      const isBetweenCommas = header.dialect ? header.dialect.delimiter === ',' : QUOTED_BETWEEN_COMMAS.test(text);
      for (const column of header.columns) {
        const mark = decimalMarkOf(normalize(cells[column] ?? ''), isBetweenCommas);
        if (mark) marks.set(header.line, (marks.get(header.line) ?? mark) === mark ? mark : 'both');
      }
    }
  } catch (error) {
    // The main reading refuses that line when it gets there.
    if (!(error instanceof InvalidRequest)) throw error;
  }
  return marks;
}
