import { RARE_LINE_ENDS } from '../request/index.ts';

const FORMULA = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const DIGITS = String.raw`(?:\d+|\d{1,3}(?:[,.'’ \xa0\u202f]\d{2,3}){0,9}[,.'’ \xa0\u202f]\d{3})`;
const NUMBER = String.raw`(?:${DIGITS}(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?`;
const SPACE = String.raw`[ \xa0\u202f]?`;
/** Dashes alone, or a signed amount such as `-5.99%`, `-$1,000.00` or `-1 000,00 €`. A letter could name a cell, as in `-R$5`. */
const PLAIN_VALUE = new RegExp(String.raw`^ *(?:-+|[+-](?:\p{Sc}${SPACE})?${NUMBER}(?:${SPACE}[%‰\p{Sc}])?) *$`, 'u');
/**
 * Some spreadsheets split at a semicolon or a tab. Our own reader may end a line at a rare line break, and takes a leading
 * `#` for a comment, even behind invisible characters.
 */
const NEEDS_QUOTES = new RegExp(`[",;\t\r\n${RARE_LINE_ENDS}]|^[\\s\\p{Cf}\\cZ]*#`, 'u');
const MAY_NEED_ESCAPING = new RegExp(`[";|#\t\r\n${RARE_LINE_ENDS}]|(?:^|,)\\s*[=+\\-@＝＋－＠]`);

/** A quick test of cells with commas between them. It passes if `escapeCell` might change any of them. */
export function mayNeedEscaping(cells: string): boolean {
  return MAY_NEED_ESCAPING.test(cells);
}

/** A cell that a spreadsheet shows, and does not run. */
export function escapeCell(cell: string, separator: string): string {
  if (!cell.includes(',') && !mayNeedEscaping(cell)) return cell;
  const text = FORMULA.test(cell) && !PLAIN_VALUE.test(cell) ? `'${cell}` : cell;
  const needsQuotes = NEEDS_QUOTES.test(text) || (separator === '|' && text.includes('|'));
  return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}
