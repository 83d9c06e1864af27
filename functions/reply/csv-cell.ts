import { RARE_LINE_ENDS } from '../request/index.ts';

const FORMULA = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const DIGITS = String.raw`(?:\d+|\d{1,3}(?:[,.'’ \xa0\u202f]\d{2,3}){0,9}[,.'’ \xa0\u202f]\d{3})`;
const NUMBER = String.raw`(?:${DIGITS}(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?`;
const SPACE = String.raw`[ \xa0\u202f]?`;
/**
 * Matches a cell that starts like a formula but is harmless: only dashes, or a signed amount such as `-5.99%`,
 * `-$1,000.00` or `-1 000,00 €`. A currency must be a symbol with no letters, since a spreadsheet reads `-R$5` as a
 * reference to a cell.
 */
const PLAIN_VALUE = new RegExp(String.raw`^ *(?:-+|[+-](?:\p{Sc}${SPACE})?${NUMBER}(?:${SPACE}[%‰\p{Sc}])?) *$`, 'u');
/**
 * Matches a cell that must be quoted, because it holds a comma, a double quote, CR, LF or any of these:
 * - a semicolon or a tab, at which some spreadsheets split a row
 * - one of `RARE_LINE_ENDS`, at which our own reader may end the line
 * - a leading `#`, even after invisible characters, which our own reader takes for a comment
 */
const NEEDS_QUOTES = new RegExp(`[",;\t\r\n${RARE_LINE_ENDS}]|^[\\s\\p{Cf}\\cZ]*#`, 'u');
const MAY_NEED_ESCAPING = new RegExp(`[";|#\t\r\n${RARE_LINE_ENDS}]|(?:^|,)\\s*[=+\\-@＝＋－＠]`);

/**
 * Tests a whole row quickly, given its cells joined by commas. No cell may itself hold a comma. If the result is false,
 * `escapeCell` would change none of the cells.
 */
export function mayNeedEscaping(cells: string): boolean {
  return MAY_NEED_ESCAPING.test(cells);
}

/** Escapes a cell for CSV. A formula gets a leading `'`, so that a spreadsheet shows it and does not run it. */
export function escapeCell(cell: string, separator: string): string {
  if (!cell.includes(',') && !mayNeedEscaping(cell)) return cell;
  const text = FORMULA.test(cell) && !PLAIN_VALUE.test(cell) ? `'${cell}` : cell;
  const needsQuotes = NEEDS_QUOTES.test(text) || (separator === '|' && text.includes('|'));
  return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}
