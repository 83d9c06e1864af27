import { InvalidRequest } from '../contract/errors.ts';
import { MAX_BYTES, MAX_CSV_COLUMNS } from '../contract/limits.ts';
import type { Summary } from '../request/request.ts';
import { isAscii } from '../util/text.ts';
import type { Writer } from './answers.ts';
import { PLAIN_SHEET, type Sheet, sheetOf } from './sheet.ts';

/** Without it, Excel reads a UTF-8 file in the system's code page. */
const BYTE_ORDER_MARK = '\ufeff';
const FORMULA = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const PLAIN_NUMBER = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
/** Some spreadsheets split at a semicolon or a tab. A leading `#` would not read back as a row. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s*#/;
const FREE_PADDING_PER_ROW = 100;

/** The CSV reply: commas, and `W,H,seed` unless the table has other columns. */
export function csvWriter(request: Summary): Writer {
  return sheetWriter(request.kept.tables.length > 0 ? sheetOf(request.kept) : PLAIN_SHEET, ',');
}

export function checkFitsCsv({ kept, count }: Summary): void {
  const [table, another] = kept.tables;
  if (table && (another || kept.rowCount < count)) {
    throw cannotKeep('the input holds tables with different headers, and a CSV file has one; send each on its own');
  }
  const width = table?.columns.length ?? 0;
  if (width > MAX_CSV_COLUMNS)
    throw cannotKeep(`the table has ${width} columns; the limit for CSV is ${MAX_CSV_COLUMNS}`);
}

/**
 * The user's file with an answer column: its own names and separator, and all its tables under one header. It refuses
 * nothing. If the columns cannot be kept, it adds a warning to the request, so make it before the warnings are shown.
 */
export function ownTableWriter({ kept, count, warnings }: Summary): Writer {
  const sheet = sheetOf(kept);
  const width = sheet.names.length;
  // Each row is padded to the header's width, so a small file of short rows could give a huge one.
  const fits = width <= MAX_CSV_COLUMNS && (width - FREE_PADDING_PER_ROW) * count - kept.cellCount <= MAX_BYTES;
  if (!fits)
    warnings.add(
      () => `the CSV has only W, H, seed and answer, since ${width} columns are too many for it; the JSON has them all`,
    );
  return sheetWriter(fits ? sheet : PLAIN_SHEET, kept.separator);
}

/** What stands in the place of a refused upload's answers. */
export function refusalTable(cause: string): string {
  return withMark(`error\n${asText(cause, ',')}\n`, isAscii(cause));
}

function sheetWriter(sheet: Sheet, separator: string): Writer {
  const { names, cellsOf } = sheet;
  function line(cells: readonly (string | number)[], last: string | number): string {
    const texts = names.map((_, at) => {
      const cell = cells[at] ?? '';
      return typeof cell === 'number' ? cell : asText(cell, separator);
    });
    texts.push(`${last}\n`);
    return texts.join(separator);
  }
  return {
    start: withMark(line(withoutAnswer(names), 'answer'), sheet.isAscii),
    each: (answer) => line(cellsOf(answer), answer.result.answer),
  };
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
function asText(cell: string, separator: string): string {
  const text = FORMULA.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) || (separator === '|' && text.includes('|'))
    ? `"${text.replaceAll('"', '""')}"`
    : text;
}

function cannotKeep(cause: string): InvalidRequest {
  return new InvalidRequest(`${cause}, ask for JSON, or do not keep the columns`, { field: 'keepColumns' });
}
