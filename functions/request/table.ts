import { type InvalidRequest, invalid } from '../contract/errors.ts';
import { MAX_LISTED_ERRORS } from '../contract/limits.ts';
import { halfWidth, quote, visible } from '../util/text.ts';
import { describe } from './check.ts';
import { type Cells, CsvSplitter } from './csv.ts';
import { splitFreeForm, withoutComment } from './free-form.ts';
import { type Header, NO_HEADER } from './header.ts';
import { LINE_END, type Line, type Lines } from './lines.ts';
import { SEEDED_NAMES } from './names.ts';
import { groupingMarkOf, isNumber, toNumber } from './number.ts';
import { puzzleOfValues } from './puzzle.ts';
import type { RequestBuilder, Table } from './request.ts';
import { Totals } from './totals.ts';

const mayHaveShifted = (): InvalidRequest =>
  invalid(
    'row',
    'the row has too few or too many cells, so its values may have shifted',
    'give it one for each column',
  );

/** Reads the rows under one header. */
export class TableReader {
  readonly header: Header;
  readonly #headerLine: number;
  readonly #lines: Lines;
  readonly #request: RequestBuilder;
  readonly #csv: CsvSplitter | undefined;
  /** The outer bars of a Markdown table look like two columns with no name. This is 1 if there are such bars. */
  readonly #border: number;
  readonly #kept: Table;
  readonly #totals = new Totals();
  /** The column after the last of W, H and seed, and whether any row has a number in it. */
  readonly #nextColumn: number;
  #nextColumnHasNumber = false;
  /** Which of `.` and `,` the table's numbers have proved to group digits. */
  readonly #groupingMarks = new Set<string>();
  /** The first rows that `end` may refuse. The key is what is in doubt: their `width`, or whether `.` or `,` groups. */
  readonly #doubts = new Map<string, (Line & { readonly error: InvalidRequest })[]>();

  constructor(header: Header, lines: Lines, request: RequestBuilder) {
    const { columns, puzzleColumns, dialect } = header;
    this.header = header;
    this.#headerLine = lines.number;
    this.#lines = lines;
    this.#request = request;
    this.#csv = dialect && new CsvSplitter(lines, dialect);
    this.#nextColumn = Math.max(...puzzleColumns) + 1;
    this.#border = dialect?.separator === '|' && columns[0] === '' && columns.at(-1) === '' ? 1 : 0;
    this.#kept = { columns: this.#withinBorder(columns), puzzleColumns: puzzleColumns.map((at) => at - this.#border) };
  }

  /** Splits the current line. Returns undefined if it opens a quote that is not closed. */
  split(): Cells | undefined {
    const { text } = this.#lines;
    if (this.#csv) {
      const record = this.#csv.record();
      if (record && text.includes('#')) this.#dropComment(record.cells);
      // A line without the table's separator is read as a free-form line.
      if (record?.cells.length !== 1 || record.lines.length > 1) return record;
    }
    const [line, width] = [visible(text), this.header.columns.length];
    // A full-width comma separates values, and `#` starts a comment, unless they could be the user's own text.
    let cells = splitFreeForm(width === 3 ? halfWidth(withoutComment(line)) : line);
    if (width > 3 && (cells.length !== width || this.countNumbers(cells) < 3))
      cells = splitFreeForm(withoutComment(line));
    return { cells, lines: [text], isFreeForm: true };
  }

  /** Returns how many of W, H and seed are written as numbers. Their values are checked later. */
  countNumbers(cells: readonly string[]): number {
    let count = 0;
    for (const column of this.header.puzzleColumns) if (isNumber(cells[column])) count++;
    return count;
  }

  /** Throws if a quoted cell holds a whole row. Two stray quotes would turn the rows between them into one cell. */
  checkQuotes(cells: readonly string[]): void {
    const { dialect: { separator = ',' } = {}, columns } = this.header;
    const isRow = (found: string[]): boolean => {
      this.#dropComment(found);
      return this.countNumbers(found) === 3 && found.slice(columns.length).every((cell) => cell.trim() === '');
    };
    const holdsRow = (cell: string, column: number): boolean => {
      const [first = [], ...later] = cell.split(LINE_END).map((line) => line.replaceAll('"', '').split(separator));
      // The cell's first line may be the end of the row that it starts in.
      const endsRow = column < this.#nextColumn && later.length > 0 && isRow(cells.slice(0, column).concat(first));
      return endsRow || later.some(isRow);
    };
    if (!cells.some((cell, column) => cell.includes(separator) && holdsRow(cell, column))) return;
    throw invalid('quotes', 'a quoted cell runs over a line that is a whole row', 'check the quotes');
  }

  /** Checks a row, and adds it to the request. */
  addRow({ cells, lines, isFreeForm }: Cells, number: number): void {
    const { columns, puzzleColumns, dialect } = this.header;
    const line = { text: lines[0] as string, number };
    if (lines.length > 1) this.checkQuotes(cells);
    if (cells.length !== columns.length) this.#checkWidth(cells, line, isFreeForm);
    const values = puzzleColumns.map((column) => toNumber(cells[column], true));
    if (columns.length > 3) this.#totals.check(values, cells);
    const puzzle = puzzleOfValues(values);

    this.#nextColumnHasNumber ||= isNumber(cells[this.#nextColumn]);
    if (cells.length !== columns.length) this.#doubt('width', line, mayHaveShifted);
    for (let at = 0; at < 3; at++) this.#noteGrouping(cells[Number(puzzleColumns[at])] ?? '', SEEDED_NAMES[at], line);
    if (this.#request.count === 0 && this.#border === 0)
      this.#request.separator = dialect?.separator ?? /^[^#]*?([;\t])/.exec(line.text.trim())?.[1] ?? ',';
    const fits = this.#border === 0 && cells.length <= columns.length;
    this.#request.add(puzzle, this.#kept, fits ? cells : this.#withinBorder(cells));
  }

  /** Refuses the rows that the whole table has left in doubt. */
  end(): void {
    for (const [about, rows] of this.#doubts) {
      // A cell that is dropped or added shifts the ones after it. If the next column never holds a number, a shift would
      // have put text under W, H or seed, or a number in that column. So the rows that passed have not shifted.
      const isSettled = about === 'width' ? !this.#nextColumnHasNumber : [...this.#groupingMarks].join('') === about;
      if (!isSettled) for (const row of rows) this.#request.refuse(row.error, row);
    }
  }

  #doubt(about: string, line: Line, error: () => InvalidRequest): void {
    const rows = this.#doubts.get(about) ?? [];
    if (rows.length <= MAX_LISTED_ERRORS && rows.at(-1)?.number !== line.number)
      this.#doubts.set(about, [...rows, { ...line, error: error() }]);
  }

  /** `1.000` is read as a thousand, and stands only if another number proves that points group the digits. */
  #noteGrouping(cell: string, field: string | undefined, line: Line): void {
    const { mark, isProof } = groupingMarkOf(cell) ?? {};
    if (!mark) return;
    // In a comma-separated file, `"1,500"` is proof too, since 1.5 is no whole number. `"1,000"` could still be one.
    if (isProof || (/,(?!000)/.test(cell) && /",|,"/.test(line.text))) this.#groupingMarks.add(mark);
    else this.#doubt(mark, line, () => invalid('value', `${field} is ${describe(cell)}`, undefined, field));
  }

  #checkWidth(cells: readonly string[], { text }: Line, isFreeForm: boolean | undefined): void {
    const width = this.header.columns.length;
    const found = isFreeForm ? cells.length : cells.findLastIndex((cell) => cell && visible(cell).trim()) + 1;
    // A CSV row may leave off its last cells. In a free-form row, nothing would show which value is missing.
    if (found <= width && !isFreeForm) return;
    const expected =
      this.header === NO_HEADER ? 'a puzzle has 3' : `the header on line ${this.#headerLine} has ${width}`;
    const advice = 'digit grouping or a separator needs quotes around its cell, and other columns need a header';
    throw invalid('row', `${quote(text)} has ${found} value${found === 1 ? '' : 's'}, but ${expected}`, advice);
  }

  /** Cuts a comment off a row's cells. In one of the user's own columns, `#` is ordinary text. */
  #dropComment(cells: string[]): void {
    const { columns, puzzleColumns } = this.header;
    const cut = (cell: string, at: number): string =>
      at >= columns.length ? cell.replace(/#.*/s, '') : puzzleColumns.includes(at) ? withoutComment(cell) : cell;
    const at = cells.findIndex((cell, at) => cut(cell, at) !== cell);
    if (at >= 0) cells.splice(at, Infinity, cut(cells[at] as string, at));
  }

  #withinBorder(cells: readonly string[]): string[] {
    return cells.slice(this.#border, this.header.columns.length - this.#border);
  }
}
