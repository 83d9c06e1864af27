import { invalid } from '../contract/errors.ts';
import { countOf, halfWidth, quote } from '../util/text.ts';
import type { Cells } from './csv.ts';
import type { Header } from './header.ts';
import { fieldsOfWords, findPuzzleColumns, mentions, SEEDED_NAMES } from './names.ts';
import { isNumber } from './number.ts';
import type { TableReader } from './table.ts';

// A remark is a title or a comment. It is skipped, unless it could be a damaged row, or could give the values another
// order. The functions here take a line's visible text.

/** Matches anything but empty cells and the dashes under a header. */
const CONTENT = /[^\s,;|:=+"-]/;
/** Matches a Markdown code fence, or the line with which Excel can be told the separator. */
const MARKUP = /^\s*(?:```[a-z]*|"?sep=."?)\s*$/i;
const DATE_OR_TIME = /\b(?:\d{4}[-/.]\d\d[-/.]\d\d|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d(?::\d\d)?)(?!\d)/g;
/** Matches text that starts with a number, or has two. */
const LIKE_VALUES = /^[^\p{L}\p{N}]*\p{N}|\p{N}\P{N}+\p{N}/u;
const BETWEEN_CELLS = /[,;|\t/、]/;
const NAME_ALL = 'a header must name all of W, H and seed';
const ADD_HEADER = 'put the line W H seed above the rows, with the names in the order of the values';

export function isBlank(line: string): boolean {
  return CONTENT.test(line) ? MARKUP.test(line) : countOf('"', line) % 2 === 0;
}

/** Whether a line is a comment. A row's id may start with `#` too, and `#2,9,10,` and `#N/A,4,5` are bad rows. */
export function isComment(line: string, split: Cells | undefined, table: TableReader): boolean {
  if (!line.includes('#') || !/^\s*"?#/.test(line)) return false;
  const [first = '', ...others] = split?.cells ?? [];
  // A spreadsheet may put a comment in quotes too, but then leaves the other cells empty.
  const isRow = table.countNumbers([first, ...others]) >= (line.startsWith('"') ? 1 : 3);
  // Split at its spaces, `# 9 10 86` looks like a row whose id is `#`. It is a comment.
  if (/^\s*"?#+(?: |"?$)/.test(line)) return !isRow || split?.isFreeForm === true;
  const isRowCommentedOut = table.countNumbers([first.replace('#', ''), ...others]) === 3;
  const isProse = split?.isFreeForm === true && !/[,;|\t]\S/.test(line) && others.filter(isNumber).length < 2;
  return !isRow && (isRowCommentedOut || isProse);
}

/** Whether a line has too many numbers to be a title, even above a header. */
export function holdsValues(cells: readonly string[]): boolean {
  return cells.filter(isNumber).length >= (isNumber(cells[0]) ? 2 : 3);
}

/** Throws if a title, above rows that have no header, could be a damaged row, or their header in any language. */
export function checkTitle(line: string, rowsHaveKeys: boolean): void {
  const text = halfWidth(line).replace(DATE_OR_TIME, 'date');
  const named = mentions(text);
  const couldBeHeader = !rowsHaveKeys && (named.length > 1 || cellsOf(text).length > 2);
  if (!couldBeHeader && !LIKE_VALUES.test(text)) return;
  const columns = named.length > 0 ? findPuzzleColumns(cellsOf(text)) : [];
  const missing = SEEDED_NAMES.filter((_, at) => columns[at] === -1).join(' or ');
  if (missing) throw invalid('header', `${quote(line)} could be a header, but has no column for ${missing}`, NAME_ALL);
  if (isNumber(line)) throw invalid('row', `${quote(line)} is one number`, 'a puzzle has 3: W H seed');
  throw invalid('title', `${quote(line)} could be a title, a header or a damaged row`, ADD_HEADER);
}

/** Throws if a comment, above rows that have no header, could give them another order. */
export function checkComment(line: string, rowsHaveKeys: boolean): void {
  const text = halfWidth(line)
    .replace(/^[\s"#]+/, '')
    .replace(DATE_OR_TIME, '0');
  if (rowsHaveKeys || fieldsOfWords(text).join().includes(SEEDED_NAMES.join())) return;
  const [named, cells] = [mentions(text), cellsOf(text)];
  const couldBeNames = cells.length === 3 && (named.length > 0 || BETWEEN_CELLS.test(text)) && !cells.some(isNumber);
  if (named.length < 2 && !couldBeNames) return;
  throw invalid('title', `the comment ${quote(line)} may give the order of the values`, ADD_HEADER);
}

/** Throws if a comment within a table could be the header of the rows below it, and gives another order. */
export function checkCommentWithin({ columns, puzzleColumns }: Header, line: string): void {
  if (mentions(line).length < 3) return;
  const words = fieldsOfWords(line);
  const order = columns.map((_, at) => SEEDED_NAMES[puzzleColumns.indexOf(at)]).join('');
  if (words.length > columns.length + 2 || words.join('') === order) return;
  throw invalid('header', `the comment ${quote(line)} could be a new header`, 'if it is one, remove its #');
}

/** Splits a remark as a header would be split: at its separators if it has any, and otherwise at its spaces. */
function cellsOf(text: string): string[] {
  const cells = text.split(BETWEEN_CELLS);
  const filled = cells.filter((cell) => CONTENT.test(cell));
  // An empty cell before a filled one counts, since pandas and R give their row numbers no name.
  if (filled.length > 1) return cells.slice(0, cells.findLastIndex((cell) => CONTENT.test(cell)) + 1);
  return filled.join().trim().split(/\s+/);
}
