import { invalid, messagesOf } from '../contract/errors.ts';
import { MAX_CSV_COLUMNS, MAX_CSV_PADDING, PADDING_PER_ROW } from '../contract/limits.ts';
import type { Row, SolveRequest } from '../request/index.ts';
import type { Result } from '../solver/solve.ts';
import { isAscii } from '../util/text.ts';
import { escapeCell } from './csv-cell.ts';
import { joinTables, PLAIN_TABLE } from './csv-layout.ts';
import type { Writer } from './writer.ts';

/** A CSV that is not all ASCII starts with this mark. Without it, Excel reads UTF-8 in the system's code page. */
const BYTE_ORDER_MARK = '\ufeff';

export interface CsvOptions {
  /**
   * True for a file, which takes the place of the user's own. It has their separator, and their names for W, H and seed
   * even if they have no other columns. A reply is for a program, and has commas.
   */
  readonly isFile?: boolean;
  /** Overrides the separator: a tab, for a `.tsv` file. */
  readonly separator?: string;
  /** If false, a cell that a spreadsheet would run as a formula is left as it is. */
  readonly formulaGuard?: boolean;
}

/** Writes every row under one header, with `answer` as the last column. */
export function csvWriter(request: SolveRequest, { isFile, formulaGuard, ...options }: CsvOptions = {}): Writer {
  const separator = options.separator ?? (isFile ? request.separator : ',');
  const [first = (isFile && request.firstTable) || PLAIN_TABLE, ...others] = request.tables;
  const { columns, puzzleColumns, positions } = joinTables([first, ...others]);
  checkSize(request, columns.length);
  const escaped = (cell: string): string => escapeCell(cell, separator, formulaGuard);

  function each({ table, cells }: Row, { W, H, seed, answer }: Result): string {
    // Most rows are whole rows of the first table, whose cells are already in place.
    if (cells?.length === columns.length && table === 0) {
      let line = '';
      for (const cell of cells) line += escaped(cell) + separator;
      return `${line}${answer}\n`;
    }
    const line = new Array<string | number>(columns.length);
    const places = positions[table ?? -1] ?? puzzleColumns;
    for (const [at, cell] of (cells?.map(escaped) ?? [W, H, seed ?? '']).entries()) line[Number(places[at])] = cell;
    return `${line.join(separator)}${separator}${answer}\n`;
  }
  const header = `${[...columns.map(escaped), 'answer'].join(separator)}\n`;
  const isAllAscii = request.tables.length > 0 ? request.isAscii : isAscii(header);
  return { start: [isAllAscii ? header : BYTE_ORDER_MARK + header], each };
}

/** Every row is padded to the header's width, so a small input of short rows could otherwise give a huge file. */
function checkSize({ count, cellCount }: SolveRequest, width: number): void {
  const isTooWide = width > MAX_CSV_COLUMNS;
  if (!isTooWide && (width - PADDING_PER_ROW) * count - cellCount <= MAX_CSV_PADDING) return;
  const summary = isTooWide
    ? `the CSV would have ${width} columns; the limit is ${MAX_CSV_COLUMNS}`
    : `the CSV would have ${width} columns, and far more empty cells than the input`;
  const advice = 'remove some columns, or send the tables one at a time';
  throw invalid('limit', summary, advice, 'keepColumns');
}

/** Returns the `answer.csv` of a refused upload. It has one column, `error`. */
export function refusalCsv(refusal: Error): string {
  const csv = ['error', ...messagesOf(refusal)].map((message) => `${escapeCell(message, ',')}\n`).join('');
  return isAscii(csv) ? csv : BYTE_ORDER_MARK + csv;
}
