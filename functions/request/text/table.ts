import { InvalidRequest } from '../../contract/errors.ts';
import { lazy } from '../../util/lazy.ts';
import { show } from '../../util/text.ts';
import type { Fields } from '../fields.ts';
import { type DecimalMark, toNumber } from '../number.ts';
import type { Row } from './entries.ts';
import { type Header, NO_HEADER } from './header.ts';
import { ColumnSums, isTotalLabel, totalsRow } from './totals.ts';

const WORD = lazy(() => /^(?!#)\P{N}*\p{L}/u);
const LIKE_A_NUMBER = lazy(() => /^[(+-]?\p{N}[\p{N}\s.,'’_]*\)?$/u);
const GROUPED_DIGITS = /\d[, ]\d{3}\b/;
const CELL_BORDER = /[\t;|"]|, /;

/** The rows under one header. It turns each into the fields of a puzzle, or says why the row is none. */
export class Table {
  readonly header: Header;
  readonly #decimalMark: () => DecimalMark | undefined;
  readonly #sums = new ColumnSums();

  constructor(header: Header, markUnder: (header: Header) => DecimalMark | undefined) {
    this.header = header;
    this.#decimalMark = () => markUnder(header);
  }

  read(row: Row): Fields {
    const { cells, line, isLoose } = row;
    const { width, columns } = this.header;
    const values = columns.map((column) => toNumber(cells[column], this.#decimalMark));
    const label = cells.length > 3 ? cells.find((cell) => WORD().test(cell)) : undefined;
    if (label && isTotalLabel(label)) throw totalsRow(`is labelled ${show(label)}`);
    if (width > 3) this.#sums.add(values, cells, label);
    if (values.some((value) => typeof value !== 'number') && isProse(row)) {
      throw new InvalidRequest(`${show(line)} is no puzzle; remove the line, or start it with # to make it a comment`);
    }

    const found = isLoose ? cells.length : cells.findLastIndex((cell) => cell !== '') + 1;
    // With other columns about, a short row does not say which of its values is missing.
    if (found > width || (found < width && width > 3 && isLoose)) throw wrongCount(row, found);
    // Aligned columns look the same as `173 838`.
    if (isLoose && columns.some((column) => cells[column]?.includes(' ')) && !CELL_BORDER.test(line)) {
      throw new InvalidRequest(`${show(line)} may hold digit grouping; write plain digits, or separate with tabs`);
    }
    const [W, H, seed] = values;
    return { W, H, seed };
  }
}

/** Mostly words, such as `answer:` or `(1 row)`: no slip of the finger made this of a puzzle. */
function isProse({ cells, header, isLoose }: Row): boolean {
  const numbers = (isLoose ? cells : header.columns.map((column) => cells[column] ?? '')).filter((cell) =>
    LIKE_A_NUMBER().test(cell),
  );
  const words = cells.filter((cell) => WORD().test(cell));
  return words.length > 0 && numbers.length <= (isLoose ? words.length : 0);
}

function wrongCount({ line, header }: Row, found: number): InvalidRequest {
  const expected = header === NO_HEADER ? 'a puzzle has 3: W H seed' : `the header has ${header.width}`;
  const hint = GROUPED_DIGITS.test(line)
    ? 'digit grouping is read only in a cell of its own, so write plain digits'
    : 'other columns need a header, and a comment needs a #';
  return new InvalidRequest(`${show(line)} has ${found} value${found === 1 ? '' : 's'}, but ${expected}; ${hint}`);
}
