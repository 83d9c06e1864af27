/**
 * Matches where a spreadsheet could start a formula: at the start of a cell, or after a separator or a line end inside
 * it. A file that is opened with the wrong separator is split at those, whatever its quotes.
 */
const FORMULA_START = /^[\t\r\n]|(?:^|(?<=[,;\t\r\n])"*)[^\S\t\r\n]*[=+\-@＝＋－＠]/g;
const DIGITS = String.raw`(?:\d+|\d{1,3}(?:[,.'’ \xa0\u202f]\d{2,3}){0,9}[,.'’ \xa0\u202f]\d{3})`;
const NUMBER = String.raw`(?:${DIGITS}(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?`;
const SPACE = String.raw`[ \xa0\u202f]?`;
/**
 * Matches text that starts like a formula but is harmless: dashes, a lone `+`, or a signed amount such as `-5.99%`,
 * `-$1,000.00` or `-1 000,00 €`. A currency must be a symbol with no letters, since a spreadsheet reads `-R$5` as a
 * reference to a cell.
 */
const PLAIN_VALUE = new RegExp(
  String.raw`^ *(?:-+|\+|[+-](?:\p{Sc}${SPACE})?${NUMBER}(?:${SPACE}[%‰\p{Sc}])?)\s*$`,
  'u',
);
const LONGEST_PLAIN_VALUE = 200;
/** A cell is quoted if any program could split it, or could take its row for a comment. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s*#/;
/** A quick test, which any cell passes if `escapeCell` would change it. */
const MAY_NEED_ESCAPING = /[",;|\t\r\n]|^\s*[#=+\-@＝＋－＠]/;

export function escapeCell(cell: string, separator: string, hasFormulaGuard = true): string {
  if (!MAY_NEED_ESCAPING.test(cell)) return cell;
  const text = hasFormulaGuard ? guardFormulas(cell) : cell;
  return NEEDS_QUOTES.test(text) || text.includes(separator) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Puts a `'` before each formula, so that a spreadsheet shows it and does not run it. */
function guardFormulas(cell: string): string {
  return cell.replace(FORMULA_START, (start, at: number) => {
    const end = at === 0 ? -1 : cell.indexOf(cell.charAt(at - 1), at);
    const value = cell.slice(at, end === -1 ? undefined : end);
    return value.length <= LONGEST_PLAIN_VALUE && PLAIN_VALUE.test(value) ? start : `'${start}`;
  });
}
