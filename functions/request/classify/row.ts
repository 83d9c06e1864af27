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
  /** The header's line number. It also serves to tell one table from the next. */
  readonly line: number;
  readonly names: readonly string[];
  /** The columns of W, H and seed. */
  readonly columns: Columns;
  /**
   * How to split the rows as CSV. It is undefined if the header has no delimiter, and the rows are then free-form
   * lines.
   */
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
  /**
   * True if `splitFreeForm` or `splitPlainNumbers` split the row, instead of the CSV rules. Empty cells may then have
   * been lost.
   */
  readonly isFreeForm: boolean;
}

const STARTS_WITH_DIGIT = /^\s*\+?[\d０-９]/;

export function startsWithDigit(cell = ''): boolean {
  return isDigit(cell[0]) || STARTS_WITH_DIGIT.test(normalize(cell));
}

/** Whether the cells for W, H and seed all start like numbers. Their values are checked later. */
export function holdsPuzzle(cells: readonly string[], { columns }: Header): boolean {
  return columns.every((column) => startsWithDigit(cells[column]));
}

/** Whether a row of this table could start with this line. */
export function mayStartRow(line: string, header: Header): boolean {
  const { dialect, names } = header;
  if (dialect && line.includes(dialect.delimiter)) {
    const { cells, error } = readRecord(line, dialect);
    // The line may end inside a quoted cell, with the numbers on a later line. Accept such a line if a quote directly
    // follows a delimiter, which is where programs that write CSV put an opening quote.
    return holdsPuzzle(cells, header) || (error !== undefined && line.includes(`${dialect.delimiter}"`));
  }
  const cells = splitFreeForm(withoutComment(line));
  // In `# 9 10 86`, the `#` starts a comment, so it must not be counted as a first cell.
  return cells.length === names.length && cells[0] !== '#' && holdsPuzzle(cells, header);
}

/**
 * Whether only CR and LF should end this table's lines. This is true of a CSV table with columns besides W, H and seed,
 * because their text may hold `RARE_LINE_ENDS`. The header itself must also end with CR or LF.
 * `length` is the header's length in characters.
 */
export function endsOnlyAtNewline({ dialect, names }: Header, ahead: LookAhead, length: number): boolean {
  return dialect !== undefined && names.length > 3 && /^[\r\n]/.test(ahead.after(length) ?? '');
}

/**
 * Throws if a quoted cell contains a whole row. Two stray quotes would otherwise turn all the rows between them into
 * one cell.
 */
export function refuseRowsInsideQuotes(cells: readonly string[], header: Header): void {
  const { dialect } = header;
  cells.forEach((cell, column) => {
    if (!dialect || !cell.includes(dialect.delimiter) || !LINE_END.test(cell)) return;
    // Skip the cell's first line, which starts in the middle of a row, unless the cell is in the first column.
    for (const line of cell.split(LINE_END).slice(column === 0 ? 0 : 1)) {
      checkDeadline(line.length + 1);
      if (line.length < 5 || !couldBeRow(line, dialect, header)) continue;
      throw new InvalidRequest('a quoted cell runs over a later line that is a whole row', {
        advice: 'check the quotes',
      });
    }
  });
}

/**
 * Whether a line could be a row of this table. Cells beyond the header's width must be empty, unless the line has a
 * `#`, which may start a comment.
 */
function couldBeRow(line: string, { delimiter }: Dialect, header: Header): boolean {
  const cells = line.split(delimiter, MAX_CELLS);
  if (!holdsPuzzle(cells, header)) return false;
  return line.includes('#') || cells.slice(header.names.length).every((cell) => cell.trim() === '');
}
