import { InvalidRequest } from '../contract/errors.ts';
import { MAX_CSV_COLUMNS } from '../contract/limits.ts';
import type { Summary } from '../request/request.ts';
import type { Writer } from './answers.ts';

/** Without it, Excel reads a UTF-8 file in the system's code page. */
const BYTE_ORDER_MARK = '\ufeff';
const FORMULA = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const PLAIN_NUMBER = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
/** Some spreadsheets split at a semicolon or a tab. A leading `#` would not read back as a row. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s*#/;

export function checkFitsCsv({ kept, count }: Summary): void {
  const [table, another] = kept.tables;
  if (table && (another || kept.rowCount < count)) {
    throw cannotKeep('the input holds tables with different headers, and a CSV file has one; send each on its own');
  }
  const width = table?.columns.length ?? 0;
  if (width > MAX_CSV_COLUMNS)
    throw cannotKeep(`the table has ${width} columns; the limit for CSV is ${MAX_CSV_COLUMNS}`);
}

/** `W,H,seed,answer`, or the user's own columns and then `answer`. */
export function csvWriter({ kept }: Summary): Writer {
  const [table] = kept.tables;
  if (!table) {
    return {
      start: 'W,H,seed,answer\n',
      each: ({ result: { W, H, seed = '', answer } }) => `${W},${H},${seed},${answer}\n`,
    };
  }
  const width = table.columns.length;
  const line = (cells: readonly string[], last: string | number): string =>
    `${cells.map(asText).join()}${','.repeat(width - cells.length)},${last}\n`;
  return {
    start: (kept.isAscii ? '' : BYTE_ORDER_MARK) + line(table.columns, 'answer'),
    each: ({ row, result }) => line(row?.cells ?? [], result.answer),
  };
}

/** A cell that a spreadsheet shows, and does not run. */
function asText(cell: string): string {
  const text = FORMULA.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function cannotKeep(cause: string): InvalidRequest {
  return new InvalidRequest(`${cause}, ask for JSON, or do not keep the columns`, { field: 'keepColumns' });
}
