import { InvalidRequest } from '../contract/errors.ts';
import { MAX_LISTED_ERRORS } from '../contract/limits.ts';
import { quote } from '../util/text.ts';
import { halfWidth, visible } from './characters.ts';
import { CsvSplitter } from './csv.ts';
import { splitFreeForm, withoutComment } from './free-form.ts';
import { Grouping } from './grouping.ts';
import { type Header, NO_HEADER } from './header.ts';
import type { Line, Lines } from './lines.ts';
import { isNumber, plainNumber } from './number.ts';
import { checkSeeded } from './puzzle.ts';
import type { RequestBuilder, Table } from './request.ts';
import { Totals } from './totals.ts';

/** A line's cells. `lines` has several entries if a quoted cell runs over line ends. */
export interface Cells {
  readonly cells: string[];
  readonly lines: readonly string[];
  readonly isFreeForm?: boolean;
}

/** Reads the rows under one header. */
export class TableReader {
  readonly header: Header;
  readonly #lines: Lines;
  readonly #request: RequestBuilder;
  readonly #csv: CsvSplitter | undefined;
  /** The outer bars of a Markdown table look like two columns with no name. This is 1 if there are such bars. */
  readonly #border: number;
  readonly #kept: Table;
  readonly #totals = new Totals();
  readonly #grouping = new Grouping();
  /** The column after the last of W, H and seed, and whether any row has a number in it. */
  readonly #nextColumn: number;
  #nextColumnHasNumber = false;
  /** The first rows that have fewer or more cells than the header. */
  readonly #unevenRows: Line[] = [];

  constructor(header: Header, lines: Lines, request: RequestBuilder) {
    const { columns, puzzleColumns, dialect } = header;
    this.header = header;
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
    const line = withoutComment(visible(text));
    // A full-width comma separates values, but not if it could be in the user's own text.
    const cells = splitFreeForm(this.header.columns.length === 3 ? halfWidth(line) : line);
    return { cells, lines: [text], isFreeForm: true };
  }

  /** Returns how many of W, H and seed are written as numbers. Their values are checked later. */
  countNumbers(cells: readonly string[]): number {
    let count = 0;
    for (const column of this.header.puzzleColumns) if (isNumber(cells[column])) count++;
    return count;
  }

  /** Throws if two of a record's lines are each a whole row. Stray quotes have then swallowed a row. */
  checkQuotes(lines: readonly string[], rowsAllowed: number): void {
    const { dialect, columns } = this.header;
    const isRow = (line: string): boolean => {
      const cells = line.replaceAll('"', '').split(dialect?.separator ?? ',');
      this.#dropComment(cells);
      return this.countNumbers(cells) === 3 && cells.slice(columns.length).every((cell) => cell.trim() === '');
    };
    if (lines.length === 1 || lines.filter(isRow).length <= rowsAllowed) return;
    throw new InvalidRequest('a quoted cell runs over a line that is a whole row', {
      kind: 'quotes',
      advice: 'check the quotes',
    });
  }

  /** Checks the current line as a row, and adds it to the request. */
  addRow({ cells, lines, isFreeForm }: Cells): void {
    const { columns, puzzleColumns, dialect } = this.header;
    this.checkQuotes(lines, 1);
    if (cells.length !== columns.length) this.#checkWidth(cells, isFreeForm);
    this.#nextColumnHasNumber ||= isNumber(cells[this.#nextColumn]);
    const values = puzzleColumns.map(
      (column, at) => plainNumber(cells[column] ?? '') ?? this.#grouping.read(cells[column], at, this.#lines),
    );
    if (columns.length > 3) this.#totals.check(values, cells);
    const puzzle = checkSeeded(values[0], values[1], values[2]);
    if (this.#request.count === 0 && this.#border === 0)
      this.#request.separator = dialect?.separator ?? /^[^#]*?([;\t])/.exec(this.#lines.text.trim())?.[1] ?? ',';
    const isWhole = this.#border === 0 && cells.length <= columns.length;
    this.#request.add(puzzle, this.#kept, isWhole ? cells : this.#withinBorder(cells));
  }

  /** Refuses the rows that the whole table has left in doubt. */
  end(): void {
    // A cell that was dropped or added shifts the ones after it. If the next column holds no numbers, a shift would have
    // put text under W, H or seed, or a number in that column. So a row that passed has not shifted.
    for (const line of this.#nextColumnHasNumber ? this.#unevenRows : []) {
      const summary = `the row does not have the header's ${this.#kept.columns.length} cells, so its values may have shifted`;
      const advice = 'give it one cell for each column, even an empty one, and check its quotes';
      this.#request.refuse(new InvalidRequest(summary, { kind: 'row', advice }), line);
    }
    this.#grouping.settle((error, line) => this.#request.refuse(error, line));
  }

  #checkWidth(cells: readonly string[], isFreeForm: boolean | undefined): void {
    const { text, number } = this.#lines;
    const width = this.header.columns.length;
    const found = isFreeForm ? cells.length : cells.findLastIndex((cell) => visible(cell).trim()) + 1;
    // A CSV row may leave off its last cells. In a free-form row, nothing would show which value is missing.
    if (found <= width && (!isFreeForm || width === 3)) {
      if (this.#unevenRows.length <= MAX_LISTED_ERRORS) this.#unevenRows.push({ text, number });
      return;
    }
    const expected = this.header === NO_HEADER ? 'a puzzle has 3: W H seed' : `the header has ${width}`;
    const advice = /\d[, ]\d{3}\b/.test(text)
      ? 'digit grouping is read only in a cell of its own, so write plain digits'
      : 'other columns need a header, even one of row numbers, and a comment needs a #';
    const summary = `${quote(text)} has ${found} value${found === 1 ? '' : 's'}, but ${expected}`;
    throw new InvalidRequest(summary, { kind: 'row', advice });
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
