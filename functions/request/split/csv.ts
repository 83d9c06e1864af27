import { InvalidRequest } from '../../contract/errors.ts';
import { MAX_CELLS } from '../../contract/limits.ts';
import { countOf } from '../../util/text.ts';
import { normalize } from '../values/characters.ts';
import type { LookAhead } from './lines.ts';

// This file splits CSV as RFC 4180 says. It knows about delimiters and quotes, but not what the cells mean.
//
// We cannot use Papa Parse or csv-parse. They take one dialect for a whole file, but a file that was joined from
// several files can change its separator part-way. Papa Parse also misreads input that we have promised to accept: a
// space before a quoted cell, a quote in a trailing comment, `"big" one`, and mixed line ends.

export interface Dialect {
  readonly delimiter: string;
  /** True if spaces around an unquoted cell are padding, as in `a, b` or `| a | b |`. By default they are data. */
  readonly isPadded?: boolean;
  /** Whether the first `#` in this cell, outside quotes, starts a comment. By default it does not. */
  readonly hasComment?: (cell: string, column: number) => boolean;
}

export interface CsvRecord {
  readonly cells: string[];
  /** What is wrong with the record's quotes, if anything. `cells` then holds only the cells before the bad one. */
  readonly error: string | undefined;
}

const UNCLOSED_QUOTE = 'a quote is opened and never closed';
const MISPLACED_QUOTE = 'a quoted cell of several lines has text after its closing quote; check the quotes';

/**
 * Splits the record that starts at `firstLine` into cells. If a quoted cell spans several lines, `more` is called for
 * each further line. `more` must return that line with the preceding line end at its start.
 * Beyond RFC 4180, this accepts two things that people type: spaces around a quoted cell, and a cell that is only
 * partly quoted, such as `"big" one`.
 */
export function readRecord(firstLine: string, dialect: Dialect, more?: () => string | undefined): CsvRecord {
  const { delimiter, isPadded, hasComment } = dialect;
  const cells: string[] = [];
  for (let line = firstLine, at = 0; cells.length < MAX_CELLS; ) {
    // A spreadsheet may pad each row with thousands of empty cells. This shortcut halves their cost.
    if (line[at] === delimiter) {
      cells.push('');
      at++;
      continue;
    }
    let text = upTo(delimiter, line, at);
    let quoted: Quoted | undefined;
    const quote = text.indexOf('"');
    if (quote !== -1 && isSpace(text.slice(0, quote))) {
      quoted = readQuoted(line, at + quote + 1, more);
      if (!quoted) return { cells, error: UNCLOSED_QUOTE };
      line = quoted.line;
      at = quoted.at;
      text = upTo(delimiter, line, at);
    }
    at += text.length + 1;

    const endsInComment = text.includes('#') && hasComment?.(text, cells.length);
    if (endsInComment) text = text.slice(0, text.indexOf('#'));
    if (!quoted) cells.push(isPadded ? text.trim() : text);
    else if (isSpace(text)) cells.push(quoted.text.replaceAll('""', '"'));
    else if (quoted.isOneLine) cells.push(`"${quoted.text}"${text}`);
    else return { cells, error: MISPLACED_QUOTE };
    if (endsInComment || at > line.length) return { cells, error: undefined };
  }
  throw new InvalidRequest(`the row has too many cells; the limit is ${MAX_CELLS}`);
}

/**
 * Splits the record that starts at the current line of `ahead`. A quote that is still open after `longest` characters
 * counts as unclosed.
 */
export function readRecordAhead(ahead: LookAhead, dialect: Dialect, longest: number): CsvRecord & { length: number } {
  let { length } = ahead.line;
  const { cells, error } = readRecord(ahead.line, dialect, () => {
    const line = length < longest ? ahead.after(length) : undefined;
    length += line?.length ?? 0;
    return line;
  });
  return { cells, error, length };
}

/**
 * Whether a line has an odd number of quotes. In well-formed CSV, that means that a quoted cell runs on to the next
 * line.
 */
export function hasOddQuotes(line: string): boolean {
  return countOf('"', line) % 2 === 1;
}

interface Quoted {
  /** The text between the quotes, with any inner quotes still doubled. */
  readonly text: string;
  readonly isOneLine: boolean;
  /** The line that holds the closing quote, and the position just after that quote. */
  readonly line: string;
  readonly at: number;
}

function readQuoted(firstLine: string, start: number, more?: () => string | undefined): Quoted | undefined {
  let text = '';
  for (let line: string | undefined = firstLine, from = start; line !== undefined; line = more?.(), from = 0) {
    let closing = line.indexOf('"', from);
    while (closing !== -1 && line[closing + 1] === '"') closing = line.indexOf('"', closing + 2);
    if (closing !== -1) return { text: text + line.slice(from, closing), isOneLine: from > 0, line, at: closing + 1 };
    text += line.slice(from);
  }
  return undefined;
}

function upTo(delimiter: string, line: string, from: number): string {
  const end = line.indexOf(delimiter, from);
  return line.slice(from, end === -1 ? line.length : end);
}

function isSpace(text: string): boolean {
  return text === '' || normalize(text).trim() === '';
}
