import { hasOddQuotes, readRecord } from '../split/csv.ts';
import { splitFreeForm, startsWithSpreadsheetError } from '../split/free-form.ts';
import { LINE_END } from '../split/lines.ts';
import { fieldNamed } from '../values/fields.ts';
import { MAY_NAME_SEED, SEEDED_NAMES } from '../values/names.ts';
import { type Header, mayStartRow, startsWithDigit } from './row.ts';

// Three kinds of line are skipped: blanks, comments and titles. These tests are strict, so that a line in doubt is
// never skipped.

const CONTENT = /[^\s,;|"]/;
const RULE = /--|==/;
const NOT_OF_A_RULE = /[^\s,;|:=+-]/;
const MARKDOWN_FENCE = /^```[a-z]* *$/;

/** Whether a line holds only empty cells, the dashes under a header, or the fence of a Markdown code block. */
export function isBlank(line: string): boolean {
  return !CONTENT.test(line) || (!NOT_OF_A_RULE.test(line) && RULE.test(line)) || MARKDOWN_FENCE.test(line);
}

const STARTS_WITH_HASH = /^\s*"?#/;
const STARTS_WITH_QUOTE = /^\s*"/;
/** Matches a line that has a quote, or three numbers as in `#2,3,4,5`. */
const MAY_HOLD_NUMBERS = /"|[\d０-９][^\d０-９]+[\d０-９]+[^\d０-９]+[\d０-９]/;
/** Matches a line such as `#oops,10,86`, where a number follows the first cell. */
const WORD_THEN_NUMBER = /^\s*"?#[^\s\d,;]{2,12}[,;\t]"?\d/;
/** Matches a line whose second cell starts with a digit or `#`, such as `#N/A,10,86`. */
const NEXT_CELL_IS_A_VALUE = /^[^,;\t]*[,;\t]"?[\d#]/;

/** Matches a line that may start with a spreadsheet's error value, such as `#N/A,#N/A,#N/A` or `#DIV/0!;10;86`. */
const MAY_BE_VALUE = /^\s*#(?:[^\s\d,;]{2,12}|DIV\/0!)[,;\t]"?[\d#]/i;

/**
 * Whether a line is surely an empty row or a comment. This test must be quick, since a file may hold millions of such
 * lines.
 */
export function isPlainlySkipped(line: string, header: Header): boolean {
  if (!line.trimStart().startsWith('#')) return !CONTENT.test(line) && !hasOddQuotes(line);
  if (MAY_NAME_SEED.test(line) || MAY_BE_VALUE.test(line) || LINE_END.test(line)) return false;
  return header.columns.includes(0) ? !hasOddQuotes(line) : !MAY_HOLD_NUMBERS.test(line);
}

/**
 * Whether a line is a comment. It returns 'maybe' if the `#` could also start a row's id, as in `#2,3,4,5` under
 * `id,W,H,seed`.
 */
export function isComment(line: string, header: Header): boolean | 'maybe' {
  // A line with one of `RARE_LINE_ENDS` inside it is not a comment, because a row may follow that character.
  if (!STARTS_WITH_HASH.test(line) || LINE_END.test(line.trim())) return false;
  if (startsWithSpreadsheetError(line) && NEXT_CELL_IS_A_VALUE.test(line)) return false;
  const startsWithLabel = !header.columns.includes(0);
  if (startsWithLabel && MAY_HOLD_NUMBERS.test(line)) {
    if (STARTS_WITH_QUOTE.test(line)) return !isQuotedLabel(line, header);
    if (mayStartRow(line, header)) return 'maybe';
  }
  // A line such as `#oops,10,86` is a damaged row, not a comment.
  return !WORD_THEN_NUMBER.test(line);
}

/**
 * Whether a line that starts with `"#` is a row, such as `"#2, north",3,4,5`. A spreadsheet may put a comment in quotes
 * too, so the line counts as a row only if W, H or seed starts with a digit, or the quotes are unfinished or bad.
 */
function isQuotedLabel(line: string, { dialect, columns }: Header): boolean {
  const { cells, error } = dialect ? readRecord(line, dialect) : { cells: splitFreeForm(line), error: undefined };
  return error !== undefined || columns.some((column) => startsWithDigit(cells[column]));
}

/** Matches a comment that has cells with numbers in them, such as `#2,9,x`, `#2, 9, 10`, `#2,,86` or `#2 9 10`. */
const HAS_VALUE_CELLS = /[,;|\t](?:"?\d+"?[,;|\t]| *"?\d+"? *[,;|\t] *"?\d|[,;|\t]"?\d+"?$)|^\s*#\S+ +\d+ +\d+\s*$/;

/**
 * Whether a comment could be a damaged row. Under `id,W,H,seed`, the line `#2,9,10,` could be a row with the id `#2`
 * and no seed.
 */
export function mayBeDamagedRow(comment: string, { columns }: Header): boolean {
  return !columns.includes(0) && HAS_VALUE_CELLS.test(comment);
}

/** Matches a date or a time, such as `2026-03-04`, `4.3.2026` or `10:30`. */
const DATE_OR_TIME = /\b(?:\d{4}[-/.]\d\d[-/.]\d\d|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d(?::\d\d)?)\b/g;
/** Matches a line that starts with a number or a missing value, such as `(9, ten, 86)` or `NA,NA,86`. */
const STARTS_WITH_VALUE = /^[\s,;|"'(+.-]*(?:\p{N}|(?:nan|null|n\/?a)\b)/iu;
const TWO_NUMBERS = /\p{N}\P{N}+\p{N}/u;
/** Captures the word before a number, such as `seed` in `seed: 86`. */
const WORD_BEFORE_NUMBER = /\b([a-z]+)\W{1,3}\d/i;
/** Matches a number that follows a delimiter, as in `nine,ten,86`. */
const NUMBER_IN_A_CELL = /[,;|\t]"?\d/;

/**
 * Whether a line is a title. A title has at most one number, not counting dates, and does not look like a damaged
 * puzzle.
 */
export function isTitle(line: string): boolean {
  const text = line.replace(DATE_OR_TIME, 'date');
  if (STARTS_WITH_VALUE.test(text) || TWO_NUMBERS.test(text)) return false;
  if (NUMBER_IN_A_CELL.test(text) && splitFreeForm(line).length >= 3) return false;
  const field = fieldNamed(WORD_BEFORE_NUMBER.exec(text)?.[1] ?? '');
  return !SEEDED_NAMES.some((name) => name === field);
}
