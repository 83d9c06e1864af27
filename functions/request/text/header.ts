import { InvalidRequest } from '../../contract/errors.ts';
import { HEADING_LENGTH, MAX_HEADINGS } from '../../contract/limits.ts';
import { fieldAlsoNamed, fieldNamed, SEEDED_NAMES } from '../fields.ts';
import { halfWidth } from '../number.ts';
import { hasOddQuotes, readRecordAhead } from './csv.ts';
import { type LookAhead, linesAfter } from './lines.ts';
import { type Columns, type Header, mayStartRow, NO_HEADER, refuseSwallowedRows, startsWithDigit } from './row.ts';
import { isBlank } from './skipped-lines.ts';
import { tidy } from './tidy.ts';
import { cutLoosely, MOST_VALUES, startsWithSpreadsheetError, withoutComment } from './typed-line.ts';

export interface HeaderLines {
  readonly kind: 'header';
  readonly header: Header;
  readonly length: number;
}

const BYTE_ORDER_MARKS = /^\ufeff+/;
const DELIMITERS = ['\t', ';', '|', ','];
const SEPARATORS = /[\s,;|"]+/;
const THE_THREE_NAMES = [/\bseed\b|\bx\(0\)/i, /\bw(?:idth)?\b/i, /\bh(?:eight)?\b/i];
/** A `#` on its own is a column's name. */
const LIKE_A_COMMENT = /^\s*#(?![,;\t])/;
/** How far a header's quoted names may run on past its first line, in characters. */
const LONGEST_HEADER = 64 * 1024;
const LINE_ENDS_AT_START = /^[\r\n\v\f\u0085\u2028\u2029]+/;
const MOST_LINES_TO_FIRST_ROW = 10;

/** The header that starts at the current line, if one does, and its length. */
export function readHeader(ahead: LookAhead, previous: Header): HeaderLines | undefined {
  if (ahead.line.length > MAX_HEADINGS * HEADING_LENGTH) return undefined;
  const text = hasOddQuotes(ahead.line) ? upToClosingQuote(ahead) : ahead.line;
  const plain = halfWidth(tidy(text));
  if (!THE_THREE_NAMES.every((name) => name.test(plain))) return undefined;

  const line = tidy(ahead.line);
  const isCommented = LIKE_A_COMMENT.test(line);
  if (isCommented && previous !== NO_HEADER) return undefined;
  if (isCommented) refuseCommentedOrder(line);

  const found = readCsvHeader(text, ahead) ?? (isCommented ? undefined : readTypedHeader(line, ahead));
  // A line that could as well be a comment, a puzzle or a title is a header only if a row of its table follows.
  const isDoubtful = found && (isCommented || hasThreeNumbers(line) || isLikeATitle(found.header, line));
  return found && (!isDoubtful || isFollowedByRow(ahead, found)) ? found : undefined;
}

function upToClosingQuote(ahead: LookAhead): string {
  let { length } = ahead.line;
  for (const line of linesAfter(ahead)) {
    length += line.length;
    if (hasOddQuotes(line) || length > ahead.line.length + LONGEST_HEADER) break;
  }
  return ahead.upTo(length);
}

function readCsvHeader(text: string, ahead: LookAhead): HeaderLines | undefined {
  for (const delimiter of DELIMITERS.filter((char) => text.includes(char))) {
    const { cells, fault, length } = readRecordAhead(ahead, { delimiter }, text.length);
    cells[0] &&= cells[0].replace(BYTE_ORDER_MARKS, '');
    const columns = fault ? undefined : columnsIn(cells);
    if (!columns) continue;
    // In a column of the user's own text, a `#` is part of that text.
    const hasComment = (cell: string, column: number): boolean =>
      (column >= cells.length || columns.includes(column)) && !startsWithSpreadsheetError(cell);
    const isPadded = columns.some((column) => cells[column] !== cells[column]?.trim());
    const names = isPadded ? cells.map((name) => name.trim()) : cells;
    const header = { line: ahead.number, names, columns, dialect: { delimiter, isPadded, hasComment } };
    refuseSwallowedRows(cells, header);
    return { kind: 'header', header, length };
  }
  return undefined;
}

function readTypedHeader(line: string, ahead: LookAhead): HeaderLines | undefined {
  const names = cutLoosely(halfWidth(withoutComment(line)));
  const columns = columnsIn(names);
  const header = columns && { ...NO_HEADER, line: ahead.number, names, columns };
  return header && { kind: 'header', header, length: ahead.line.length };
}

/** Where W, H and seed stand among `cells`, if all of them do. */
function columnsIn(cells: readonly string[]): Columns | undefined {
  const keys = cells.map((cell) => cell && halfWidth(tidy(cell)));
  const [names, otherNames] = [keys.map(fieldNamed), keys.map(fieldAlsoNamed)];
  const found = SEEDED_NAMES.map((name) => {
    const among = names.includes(name) ? names : otherNames;
    return { name, column: among.indexOf(name), lastColumn: among.lastIndexOf(name) };
  });
  if (found.some(({ column }) => column === -1)) return undefined;
  const repeated = found.find(({ column, lastColumn }) => column !== lastColumn);
  if (repeated) throw new InvalidRequest(`the header names ${repeated.name} twice`);
  return found.map(({ column }) => column) as [number, number, number];
}

/** As a comment, `# seed W H` would leave the order W H seed, against what it says. */
function refuseCommentedOrder(line: string): void {
  const values = cutLoosely(line.replace('#', ' '));
  if (values.length !== 3 || !columnsIn(values)?.some((column, at) => column !== at)) return;
  throw new InvalidRequest('this comment names W, H and seed in another order; remove the # to make it a header');
}

function hasThreeNumbers(line: string): boolean {
  return line.split(SEPARATORS, MOST_VALUES).filter((value) => startsWithDigit(value)).length >= 3;
}

/** `Grids by width height and seed` names the columns too. */
function isLikeATitle({ dialect, names }: Header, line: string): boolean {
  if (dialect || names.length === 3) return false;
  const words = cutLoosely(withoutComment(line)).map(fieldNamed);
  return !SEEDED_NAMES.every((name) => words.includes(name));
}

function isFollowedByRow(ahead: LookAhead, { header, length }: HeaderLines): boolean {
  const lines = linesAfter(ahead, length);
  for (let count = 0; count < MOST_LINES_TO_FIRST_ROW; count++) {
    const line = tidy(lines.next().value ?? '').replace(LINE_ENDS_AT_START, '');
    if (mayStartRow(line, header) || (header.dialect && line.startsWith('"') && hasOddQuotes(line))) return true;
    if (!isBlank(line) && !LIKE_A_COMMENT.test(line)) break;
  }
  return false;
}
