import { InvalidRequest } from '../../contract/errors.ts';
import { quote } from '../../util/text.ts';
import { NO_HEADER, type Row } from '../classify/row.ts';
import { normalize } from '../values/characters.ts';
import type { Fields } from '../values/fields.ts';
import { type DecimalMark, plainNumber, toNumber } from '../values/number.ts';
import type { TotalsCheck } from './totals.ts';

const WORD = /^(?!\s*#)[^\p{N}\p{L}]*\p{L}/u;
const LIKE_A_NUMBER = /^\s*[(+-]?\p{N}[\p{N}\s.,'’_]*\)?$/u;
const GROUPED_DIGITS = /\d[, ]\d{3}\b/;
const CELL_BORDER = /[\t;|"]|, /;
const COLUMN_NUMBERS =
  'W is 0, so 0, 1 and 2 may be column numbers, as pandas writes them; name the columns W, H and seed';

/**
 * Returns the W, H and seed of a row, or throws if the row is not a puzzle. `totals` must have seen the earlier rows of
 * the same table.
 */
export function fieldsOfRow(row: Row, totals: TotalsCheck, decimalMark: () => DecimalMark | undefined): Fields {
  const { cells, header } = row;
  const W = numberIn(cells[header.columns[0]], decimalMark);
  const H = numberIn(cells[header.columns[1]], decimalMark);
  const seed = numberIn(cells[header.columns[2]], decimalMark);
  if (cells.length > 3 || header.names.length > 3) totals.check([W, H, seed], row, visible(cells.find(isWord)));
  if (typeof W !== 'number' || typeof H !== 'number' || typeof seed !== 'number') refuseProse(row);
  if (W === 0 && H === 1 && seed === 2) throw new InvalidRequest(COLUMN_NUMBERS, { field: 'W' });
  refuseWrongCount(row);
  refuseAlignedDigits(row);
  return { W, H, seed };
}

function numberIn(cell: string | undefined, decimalMark: () => DecimalMark | undefined): unknown {
  return plainNumber(cell ?? '') ?? toNumber(visible(cell), decimalMark);
}

function isWord(cell: string): boolean {
  return cell !== '' && WORD.test(cell);
}

function visible(cell: string | undefined): string | undefined {
  return cell && normalize(cell).trim();
}

/**
 * Throws if the row is mostly words, such as `answer:` or `(1 row)`. Such a row is not a mistyped puzzle, so its error
 * advises removing the line instead of correcting a value.
 */
function refuseProse({ cells, text, header, isFreeForm }: Row): void {
  const candidates = isFreeForm ? cells : header.columns.map((column) => cells[column] ?? '');
  const numbers = candidates.filter((cell) => LIKE_A_NUMBER.test(cell));
  const words = cells.filter(isWord);
  const isDrawing = isFreeForm && !/[\p{L}\p{N}]/u.test(text);
  if ((words.length === 0 && !isDrawing) || numbers.length > (isFreeForm ? words.length : 0)) return;
  throw new InvalidRequest(`${quote(text)} is no puzzle`, {
    advice: 'remove the line, or start it with # to make it a comment',
  });
}

function refuseWrongCount({ cells, text, header, isFreeForm }: Row): void {
  const width = header.names.length;
  if (cells.length === width) return;
  const found = isFreeForm ? cells.length : cells.findLastIndex((cell) => visible(cell)) + 1;
  // A CSV row may leave off its last cells. A free-form row may not if the table has columns besides W, H and seed,
  // since we could not tell which value is missing.
  if (found <= width && (width === 3 || !isFreeForm)) return;
  const expected = header === NO_HEADER ? 'a puzzle has 3: W H seed' : `the header has ${width}`;
  const hint = GROUPED_DIGITS.test(text)
    ? 'digit grouping is read only in a cell of its own, so write plain digits'
    : 'other columns need a header, even one of row numbers, and a comment needs a #';
  throw new InvalidRequest(`${quote(text)} has ${found} value${found === 1 ? '' : 's'}, but ${expected}`, {
    advice: hint,
  });
}

/**
 * Throws if W, H or seed was read as a grouped number such as `173 838`, in a line with no clear `CELL_BORDER`. In such
 * a line, `173` and `838` could equally be two columns.
 */
function refuseAlignedDigits({ cells, text, header, isFreeForm }: Row): void {
  if (!isFreeForm || !text.includes(' ') || CELL_BORDER.test(text)) return;
  if (!header.columns.some((column) => cells[column]?.includes(' '))) return;
  throw new InvalidRequest(`${quote(text)} may hold digit grouping`, {
    advice: 'write plain digits, or separate with tabs',
  });
}
