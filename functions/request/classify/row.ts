import { checkDeadline } from '../../contract/deadline.ts';
import { InvalidRequest } from '../../contract/errors.ts';
import { MAX_CELLS } from '../../contract/limits.ts';
import { type Dialect, readRecord } from '../split/csv.ts';
import { isDigit, splitFreeForm, withoutComment } from '../split/free-form.ts';
import { LINE_END, type LookAhead } from '../split/lines.ts';
import { normalize } from '../values/characters.ts';

export type Columns = readonly [W: number, H: number, seed: number];

/** The layout of a table's rows. */
export interface Header {
  /** The number of its line, which tells one table from the next. */
  readonly line: number;
  readonly names: readonly string[];
  /** The columns of W, H and seed. */
  readonly columns: Columns;
  /** Undefined when there is no delimiter, so that the rows are free-form lines. */
  readonly dialect: Dialect | undefined;
}

export const NO_HEADER: Header = {
  line: 0,
  names: ['W', 'H', 'seed'],
  columns: [0, 1, 2],
  dialect: undefined,
};

export interface Row {
  readonly kind: 'row';
  readonly header: Header;
  /** The row as it was written. */
  readonly text: string;
  readonly cells: readonly string[];
  /** It was split at any separator, not at the header's delimiter, so an empty cell leaves no trace. */
  readonly isFreeForm: boolean;
}

const STARTS_WITH_DIGIT = /^\s*\+?[\d０-９]/;

export function startsWithDigit(cell = ''): boolean {
  return isDigit(cell[0]) || STARTS_WITH_DIGIT.test(normalize(cell));
}

/** W, H and seed each look like a number. They are checked later. */
export function holdsPuzzle(cells: readonly string[], { columns }: Header): boolean {
  return columns.every((column) => startsWithDigit(cells[column]));
}

/** Whether a row of this table could start with this line. */
export function mayStartRow(line: string, header: Header): boolean {
  const { dialect, names } = header;
  if (dialect && line.includes(dialect.delimiter)) {
    const { cells, error } = readRecord(line, dialect);
    // The numbers may come after a quoted cell of several lines. CSV writers put no space before its quote.
    return holdsPuzzle(cells, header) || (error !== undefined && line.includes(`${dialect.delimiter}"`));
  }
  const cells = splitFreeForm(withoutComment(line));
  // In `# 9 10 86`, the `#` is not a label.
  return cells.length === names.length && cells[0] !== '#' && holdsPuzzle(cells, header);
}

/** A table's free text may hold rare line breaks, unless the file ends its lines with them. `length` is the header's. */
export function endsOnlyAtNewline({ dialect, names }: Header, ahead: LookAhead, length: number): boolean {
  return dialect !== undefined && names.length > 3 && /^[\r\n]/.test(ahead.after(length) ?? '');
}

/** Two stray quotes make one well-formed cell of all the rows between them. */
export function refuseRowsInsideQuotes(cells: readonly string[], header: Header): void {
  const { dialect } = header;
  cells.forEach((cell, column) => {
    if (!dialect || !cell.includes(dialect.delimiter) || !LINE_END.test(cell)) return;
    // A cell's first line starts a line of the file only in the first column.
    for (const line of cell.split(LINE_END).slice(column === 0 ? 0 : 1)) {
      checkDeadline(line.length + 1);
      if (line.length < 5 || !couldBeRow(line, dialect, header)) continue;
      throw new InvalidRequest('a quoted cell runs over a later line that is a whole row', {
        advice: 'check the quotes',
      });
    }
  });
}

/** Past its header's width, a row has only empty cells or a comment. */
function couldBeRow(line: string, { delimiter }: Dialect, header: Header): boolean {
  const cells = line.split(delimiter, MAX_CELLS);
  if (!holdsPuzzle(cells, header)) return false;
  return line.includes('#') || cells.slice(header.names.length).every((cell) => cell.trim() === '');
}
