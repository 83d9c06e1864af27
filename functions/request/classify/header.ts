import { InvalidRequest } from '../../contract/errors.ts';
import { MAX_TITLES_AND_HEADERS, TITLE_LINE_LENGTH } from '../../contract/limits.ts';
import { quote } from '../../util/text.ts';
import { type Dialect, hasOddQuotes, readRecord, readRecordAhead } from '../split/csv.ts';
import { MAX_VALUES, splitFreeForm, startsWithSpreadsheetError, withoutComment } from '../split/free-form.ts';
import { type LookAhead, linesAfter, RARE_LINE_ENDS } from '../split/lines.ts';
import { halfWidth, normalize } from '../values/characters.ts';
import { fieldNamed } from '../values/fields.ts';
import { bestNames, exactNameOf, MAY_NAME_SEED, type Name, nameOf, SEEDED_NAMES } from '../values/names.ts';
import {
  type Columns,
  endsOnlyAtNewline,
  type Header,
  mayStartRow,
  NO_HEADER,
  refuseRowsInsideQuotes,
  startsWithDigit,
} from './row.ts';
import { isBlank } from './skipped-lines.ts';

export interface HeaderLines {
  readonly kind: 'header';
  readonly header: Header;
  readonly length: number;
}

type Naming = (cell: string) => Name | undefined;

const BYTE_ORDER_MARKS = /^\ufeff+/;
const DELIMITERS = ['\t', ';', '|', ','];
const SEPARATORS = /[\s,;|"]+/;
/** Matches a line that starts like a comment. In `#,W,H,seed`, the `#` is a column's name, so that does not match. */
const LIKE_A_COMMENT = /^\s*#(?![,;\t])/;
/** How far a header's quoted names may run on past its first line, in characters. */
const LONGEST_HEADER = 64 * 1024;
const LINE_ENDS_AT_START = new RegExp(`^[\r\n${RARE_LINE_ENDS}]+`);
const MAX_LINES_TO_FIRST_ROW = 10;

/** Reads the header that starts at the current line. Returns undefined if the line is not a header. */
export function readHeader(ahead: LookAhead, previous: Header): HeaderLines | undefined {
  if (ahead.line.length > MAX_TITLES_AND_HEADERS * TITLE_LINE_LENGTH) return undefined;
  const text = hasOddQuotes(ahead.line) ? upToClosingQuote(ahead) : ahead.line;
  if (!MAY_NAME_SEED.test(normalize(text))) return undefined;

  const line = normalize(ahead.line);
  const isCommented = LIKE_A_COMMENT.test(line);
  if (isCommented && previous !== NO_HEADER) return undefined;
  const isAmbiguous = isCommented || hasThreeNumbers(line);
  const naming = isAmbiguous ? exactNameOf : nameOf;
  const found =
    readCsvHeader(text, ahead, naming) ?? (isCommented ? undefined : readFreeFormHeader(line, ahead, naming));
  if (!found) return undefined;

  // If the line could also be a comment, a puzzle or a title, accept it as a header only when a row of its table
  // follows.
  const { header } = found;
  if (isAmbiguous || isLikeATitle(header, line)) return isFollowedBy(mayStartRow, ahead, found) ? found : undefined;
  const isExact = header.columns.every((column) => exactNameOf(header.names[column] ?? ''));
  return isExact || isFollowedBy(fitsUnder, ahead, found) ? found : undefined;
}

function upToClosingQuote(ahead: LookAhead): string {
  let { length } = ahead.line;
  for (const line of linesAfter(ahead)) {
    length += line.length;
    if (hasOddQuotes(line) || length > ahead.line.length + LONGEST_HEADER) break;
  }
  return ahead.upTo(length);
}

function readCsvHeader(text: string, ahead: LookAhead, naming: Naming): HeaderLines | undefined {
  for (const delimiter of DELIMITERS.filter((char) => text.includes(char))) {
    const { cells, error, length } = readRecordAhead(ahead, { delimiter }, text.length);
    cells[0] &&= cells[0].replace(BYTE_ORDER_MARKS, '');
    const columns = error ? undefined : columnsIn(cells, naming);
    if (!columns) continue;
    const isPadded = columns.some((column) => cells[column] !== cells[column]?.trim());
    // Call `map` even if there is nothing to trim. The copy has none of the spare capacity that `cells` gained as it
    // grew, which saves memory when every row has its own header.
    const names = cells.map((name) => (isPadded ? name.trim() : name));
    const hasComment = commentTest(columns, names.length);
    const header = { line: ahead.number, names, columns, dialect: { delimiter, isPadded, hasComment } };
    refuseRowsInsideQuotes(cells, header);
    return { kind: 'header', header, length };
  }
  return undefined;
}

/**
 * Returns a function that tells whether a `#` in a cell starts a comment. A `#` in one of the user's own columns never
 * starts a comment.
 */
function commentTest(columns: Columns, width: number): Dialect['hasComment'] {
  return (cell, column) => (column >= width || columns.includes(column)) && !startsWithSpreadsheetError(cell);
}

function readFreeFormHeader(line: string, ahead: LookAhead, naming: Naming): HeaderLines | undefined {
  const names = splitFreeForm(halfWidth(withoutComment(line)));
  const columns = columnsIn(names, naming);
  if (!columns) return undefined;
  const header = { line: ahead.number, names, columns, dialect: undefined };
  return { kind: 'header', header, length: ahead.line.length };
}

/**
 * Returns the positions of W, H and seed among `cells`, or undefined if any of the three is missing. Throws if two
 * cells have an equal claim to the same field.
 */
function columnsIn(cells: readonly string[], naming: Naming): Columns | undefined {
  const best = bestNames(cells.map(naming));
  if (best.some(({ length }) => length === 0)) return undefined;
  const tie = best.findIndex(({ length }) => length > 1);
  if (tie === -1) return best.flat() as [number, number, number];
  const field = SEEDED_NAMES[tie];
  const names = best[tie]?.slice(0, 2).map((column) => quote(cells[column]));
  throw new InvalidRequest(`the header names ${field} twice, as ${names?.join(' and ')}`, {
    advice: `call just one of them ${field}`,
  });
}

function hasThreeNumbers(line: string): boolean {
  const values = halfWidth(line).split(SEPARATORS, MAX_VALUES);
  return values.filter((value) => startsWithDigit(value)).length >= 3;
}

/**
 * Whether a free-form header may really be a title that mentions the names, such as `Grids by width height and seed`.
 */
function isLikeATitle({ dialect, names }: Header, line: string): boolean {
  if (dialect || names.length === 3) return false;
  const words = splitFreeForm(withoutComment(line)).map(fieldNamed);
  return !SEEDED_NAMES.every((name) => words.includes(name));
}

function isFollowedBy(isRow: (line: string, header: Header) => boolean, ahead: LookAhead, found: HeaderLines): boolean {
  const { header, length } = found;
  const lines = linesAfter(ahead, length, endsOnlyAtNewline(header, ahead, length));
  for (let count = 0; count < MAX_LINES_TO_FIRST_ROW; count++) {
    const line = normalize(lines.next().value ?? '').replace(LINE_ENDS_AT_START, '');
    if (isRow(line, header) || (header.dialect && line.startsWith('"') && hasOddQuotes(line))) return true;
    if (!isBlank(line) && !LIKE_A_COMMENT.test(line)) break;
  }
  return false;
}

/**
 * Whether a line has the shape of a row under this header. A row with a bad value counts too, so that the error names
 * that value and not the header.
 */
function fitsUnder(line: string, header: Header): boolean {
  const { dialect } = header;
  if (dialect && !line.includes(dialect.delimiter)) return false;
  const cells = dialect ? readRecord(line, dialect).cells : [];
  const hasNumber = header.columns.some((column) => startsWithDigit(cells[column]));
  // A row with more cells than W, H and seed fits even if it has no number. That row is an error either way, but
  // recognising the header lets the error name the bad value.
  return ((hasNumber || cells.length > 3) && cells.length === header.names.length) || mayStartRow(line, header);
}
