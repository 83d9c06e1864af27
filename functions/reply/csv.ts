import { InvalidRequest } from '../contract/errors.ts';
import { CLI_LIMITS, MAX_CSV_COLUMNS } from '../contract/limits.ts';
import { RARE_LINE_ENDS, SEEDED_NAMES, SolveRequest } from '../request/index.ts';
import { isAscii } from '../util/text.ts';
import { type CsvLayout, layoutOf, PLAIN_LAYOUT } from './csv-layout.ts';
import type { Answer, Writer } from './writer.ts';

/** Without it, Excel reads a UTF-8 file in the system's code page. */
const BYTE_ORDER_MARK = '\ufeff';
const FORMULA = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const PLAIN_NUMBER = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
/**
 * Some spreadsheets split at a semicolon or a tab. Our own reader may end a line at a rare line break, and takes a leading
 * `#` for a comment, even behind invisible characters.
 */
const NEEDS_QUOTES = new RegExp(`[",;\t\r\n${RARE_LINE_ENDS}]|^[\\s\\p{Cf}\\cZ]*#`, 'u');

/** The CSV reply: commas, and `W,H,seed` unless the table has other columns. */
export function csvWriter({ kept, count }: SolveRequest): Writer {
  const [table, another] = kept.tables;
  if (!table) return layoutWriter(PLAIN_LAYOUT);
  if (another || kept.rowCount < count) {
    throw cannotKeep('the input holds tables with different headers, and a CSV file has one; send each on its own');
  }
  const width = table.columns.length;
  if (width > MAX_CSV_COLUMNS)
    throw cannotKeep(`the table has ${width} columns; the limit for CSV is ${MAX_CSV_COLUMNS}`);
  return layoutWriter({ ...layoutOf(kept), separator: ',' });
}

/** A layout with an answer column. */
export function layoutWriter(layout: CsvLayout): Writer {
  const { names, separator, cellsOf } = layout;
  function each(answer: Answer): string {
    const cells = cellsOf(answer);
    const texts = names.map((_, column) => asText(cells[column] ?? '', separator));
    return `${texts.join(separator)}${separator}${answer.result.answer}\n`;
  }
  return { start: withMark(headerOf(layout), layout.isAscii), each };
}

/** What stands in the place of a refused upload's answers. */
export function refusalCsv(cause: string): string {
  return withMark(`error\n${asText(cause, ',')}\n`, isAscii(cause));
}

/**
 * The user's own names, if the reader would take them the same way. It may not: in joined tables, one table's note called
 * `width` would outrank another's `grid_width`. The puzzle's columns are then called W, H and seed, which nothing outranks.
 */
function headerOf(layout: CsvLayout): string {
  const { separator, puzzleColumns } = layout;
  const line = (names: readonly string[]): string => `${[...names, 'answer'].join(separator)}\n`;
  const own = withoutAnswer(layout.names).map((name) => asText(name, separator));
  const plain = own.map((name, column) => SEEDED_NAMES[puzzleColumns.indexOf(column)] ?? name);
  return line(line(own) === line(plain) || readsBack(line(own), layout) ? own : plain);
}

function readsBack(header: string, { names, separator, puzzleColumns }: CsvLayout): boolean {
  const row = names.map((_, column) => puzzleColumns.indexOf(column) + 1).join(separator);
  try {
    const [first] = new SolveRequest(header + row + separator, { limits: CLI_LIMITS });
    return String(Object.values(first?.puzzle ?? {})) === '1,2,3';
  } catch (error) {
    if (error instanceof InvalidRequest) return false;
    throw error;
  }
}

/** Renames each column called `answer`, with the first number that is free, so that the new one alone has that name. */
function withoutAnswer(names: readonly string[]): string[] {
  const taken = new Set(names.map((name) => name.trim().toLowerCase()));
  let number = 0;
  return names.map((name) => {
    if (name.trim().toLowerCase() !== 'answer') return name;
    do number++;
    while (taken.has(`answer_${number}`));
    return `${name.trim()}_${number}`;
  });
}

function withMark(start: string, isAllAscii: boolean): string {
  return isAllAscii ? start : BYTE_ORDER_MARK + start;
}

/** A cell that a spreadsheet shows, and does not run. */
function asText(cell: string | number, separator: string): string {
  if (typeof cell === 'number') return String(cell);
  const text = FORMULA.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell;
  const needsQuotes = NEEDS_QUOTES.test(text) || (separator === '|' && text.includes('|'));
  return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}

function cannotKeep(cause: string): InvalidRequest {
  return new InvalidRequest(`${cause}, ask for JSON, or do not keep the columns`, { field: 'keepColumns' });
}
