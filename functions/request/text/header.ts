import { InvalidRequest } from '../../contract/errors.ts';
import { HEADING_LENGTH, MAX_HEADINGS } from '../../contract/limits.ts';
import { fieldAlsoNamed, fieldNamed, SEEDED_NAMES } from '../fields.ts';
import { halfWidth } from '../number.ts';
import { hasOddQuotes, readRecord } from './csv.ts';
import type { Lines } from './lines.ts';
import { type Columns, type Header, mayStartRow, NO_HEADER, refuseSwallowedRows, startsWithDigit } from './row.ts';
import { isBlank } from './skipped-lines.ts';
import { tidy } from './tidy.ts';
import { cutLoosely, MOST_VALUES, startsWithSpreadsheetError, withoutComment } from './typed-line.ts';

const DELIMITERS = ['\t', ';', '|', ','];
const SEPARATORS = /[\s,;|"]+/;
const THE_THREE_NAMES = [/\bseed\b|\bx\(0\)/i, /\bw(?:idth)?\b/i, /\bh(?:eight)?\b/i];
/** A `#` on its own is a column's name. */
const LIKE_A_COMMENT = /^\s*#(?![,;\t])/;
/** How far a header's quoted names may run on past its first line, in characters. */
const LONGEST_HEADER = 64 * 1024;
const LINE_ENDS_AT_START = /^[\r\n\v\f\u0085\u2028\u2029]+/;
const MOST_LINES_TO_FIRST_ROW = 10;

/** The current line, and those that its quotes run over, if they mention W, H and seed. Only such text can be a header. */
export function headerCandidate(lines: Lines): string | undefined {
  const line = lines.current;
  if (line.length > MAX_HEADINGS * HEADING_LENGTH) return undefined;
  const text = hasOddQuotes(line) ? lines.peek(() => upToClosingQuote(lines)) : line;
  const plain = halfWidth(tidy(text));
  return THE_THREE_NAMES.every((name) => name.test(plain)) ? text : undefined;
}

function upToClosingQuote(lines: Lines): string {
  const end = lines.length + LONGEST_HEADER;
  for (let line = lines.more(); line !== undefined; line = lines.more()) {
    if (hasOddQuotes(line) || lines.length > end) break;
  }
  return lines.current;
}

/** Reads the header that starts at the current line. If there is none, `lines` is left at that line. */
export function readHeader(candidate: string, lines: Lines, previous: Header): Header | undefined {
  const line = tidy(lines.current);
  const isCommented = LIKE_A_COMMENT.test(line);
  if (isCommented && previous !== NO_HEADER) return undefined;
  if (isCommented) refuseCommentedOrder(line);

  const header = readCsvHeader(candidate, lines) ?? (isCommented ? undefined : readTypedHeader(line, lines));
  // A line that could as well be a comment, a puzzle or a title is a header only if a row of its table follows.
  const isDoubtful = header && (isCommented || hasThreeNumbers(line) || isLikeATitle(header, line));
  if (header && (!isDoubtful || isFollowedByRow(lines, header))) return header;
  lines.rewind();
  return undefined;
}

function readCsvHeader(candidate: string, lines: Lines): Header | undefined {
  const more = (): string | undefined => (lines.length < candidate.length ? lines.more() : undefined);
  for (const delimiter of DELIMITERS.filter((char) => candidate.includes(char))) {
    const { cells, fault } = readRecord(lines.rewind().replace(/^\ufeff+/, ''), { delimiter }, more);
    const columns = fault ? undefined : columnsIn(cells);
    if (!columns) continue;
    // In a column of the user's own text, a `#` is part of that text.
    const hasComment = (cell: string, column: number): boolean =>
      (column >= cells.length || columns.includes(column)) && !startsWithSpreadsheetError(cell);
    const isPadded = columns.some((column) => cells[column] !== cells[column]?.trim());
    const names = isPadded ? cells.map((name) => name.trim()) : cells;
    const header = { line: lines.number, names, columns, dialect: { delimiter, isPadded, hasComment } };
    refuseSwallowedRows(cells, header);
    return header;
  }
  lines.rewind();
  return undefined;
}

function readTypedHeader(line: string, lines: Lines): Header | undefined {
  const names = cutLoosely(halfWidth(withoutComment(line)));
  const columns = columnsIn(names);
  return columns && { ...NO_HEADER, line: lines.number, names, columns };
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

function isFollowedByRow(lines: Lines, header: Header): boolean {
  return lines.peek(() => {
    for (let ahead = 0; ahead < MOST_LINES_TO_FIRST_ROW; ahead++) {
      const line = tidy(lines.more() ?? '').replace(LINE_ENDS_AT_START, '');
      if (mayStartRow(line, header) || (header.dialect && line.startsWith('"') && hasOddQuotes(line))) return true;
      if (!isBlank(line) && !LIKE_A_COMMENT.test(line)) break;
    }
    return false;
  });
}
