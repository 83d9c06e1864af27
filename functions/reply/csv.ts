import { InvalidRequest, messagesOf } from '../contract/errors.ts';
import { CLI_LIMITS, MAX_CSV_COLUMNS } from '../contract/limits.ts';
import { cellsOf, plainCsvOf, Reader, SEEDED_NAMES, type SolveRequest } from '../request/index.ts';
import { countOf, isAscii } from '../util/text.ts';
import { escapeCell, mayNeedEscaping } from './csv-cell.ts';
import { type CsvLayout, keptLayout, layoutOf, PLAIN_LAYOUT } from './csv-layout.ts';
import type { Answer, Writer } from './writer.ts';

/** A CSV that is not all ASCII starts with this mark. Without it, Excel reads UTF-8 in the system's code page. */
const BYTE_ORDER_MARK = '\ufeff';

/** Writes the CSV reply. It always uses commas, and its columns are `W,H,seed,answer` unless others are kept. */
export function csvWriter({ kept, count }: SolveRequest): Writer {
  const [table, another] = kept.tables;
  if (!table) return layoutWriter(PLAIN_LAYOUT);
  if (another || kept.rowCount < count) {
    throw cannotKeep('the input holds tables with different headers, and a CSV file has one', 'send each on its own');
  }
  const width = table.columns.length;
  if (width > MAX_CSV_COLUMNS)
    throw cannotKeep(`the table has ${width} columns`, `the limit for CSV is ${MAX_CSV_COLUMNS}`);
  return layoutWriter({ ...layoutOf(kept), separator: ',' });
}

/**
 * Writes the user's own table with its answers. If the table is too wide to keep, this adds a warning that ends with
 * `advice`.
 */
export function keptTableWriter(request: SolveRequest, advice: string, separator?: string): Writer {
  const layout = keptLayout(request);
  if (layout.warning) request.warnings.add(() => `${layout.warning}; ${advice}`);
  return layoutWriter({ ...layout, separator: separator ?? layout.separator });
}

function layoutWriter(layout: CsvLayout): Writer {
  const { names, separator, puzzleColumns, positionsOf } = layout;
  /** Takes `count` cells that are already joined as `text`, and adds separators up to the answer's column. */
  const padded = (text: string, count: number): string => text + separator.repeat(names.length - count + 1);

  function beforeAnswer({ row, result }: Answer): string {
    const columns = row && positionsOf?.(row.table);
    // Most rows take this fast path, which does not split the row into cells. A row qualifies if it belongs to the
    // first table, whose columns are already in place, and if none of its cells needs escaping.
    const plain = columns && row.table === 0 ? plainCsvOf(row) : undefined;
    if (plain !== undefined && !mayNeedEscaping(plain))
      return padded(separator === ',' ? plain : plain.replaceAll(',', separator), countOf(',', plain) + 1);
    const cells = columns
      ? cellsOf(row).map((cell) => escapeCell(cell, separator))
      : [result.W, result.H, result.seed ?? ''];
    const placed: (string | number)[] = [];
    for (const [at, cell] of cells.entries()) placed[Number((columns ?? puzzleColumns)[at])] = cell;
    return padded(placed.join(separator), placed.length);
  }
  return {
    start: [withBom(headerOf(layout), layout.isAscii)],
    each: (answer) => `${beforeAnswer(answer)}${answer.result.answer}\n`,
  };
}

/** Returns the `answer.csv` of a refused upload. It has one column, `error`. */
export function refusalCsv(refusal: Error): string {
  const rows = messagesOf(refusal).map((message) => `${escapeCell(message, ',')}\n`);
  return withBom(`error\n${rows.join('')}`, rows.every(isAscii));
}

/**
 * Returns the header line. The user's column names are kept, unless our reader would pick the wrong columns if this CSV
 * were sent back. In that case the puzzle's columns are renamed W, H and seed. For example, when tables are joined, the
 * reader would prefer one table's note column `width` to the real W column, `grid_width`.
 */
function headerOf(layout: CsvLayout): string {
  const { separator, puzzleColumns } = layout;
  const line = (names: readonly string[]): string => `${[...names, 'answer'].join(separator)}\n`;
  const original = renameAnswerColumns(layout.names).map((name) => escapeCell(name, separator));
  const plain = original.map((name, column) => SEEDED_NAMES[puzzleColumns.indexOf(column)] ?? name);
  return line(line(original) === line(plain) || readsBack(line(original), layout) ? original : plain);
}

function readsBack(header: string, { names, separator, puzzleColumns }: CsvLayout): boolean {
  const row = names.map((_, column) => puzzleColumns.indexOf(column) + 1).join(separator);
  try {
    const [first] = new Reader(header + row + separator, { limits: CLI_LIMITS }).read().items;
    return String(Object.values(first?.puzzle ?? {})) === '1,2,3';
  } catch (error) {
    if (error instanceof InvalidRequest) return false;
    throw error;
  }
}

/**
 * Renames each existing `answer` column to `answer_1`, `answer_2` and so on, so that only the new column has that name.
 */
function renameAnswerColumns(names: readonly string[]): string[] {
  const taken = new Set(names.map((name) => name.trim().toLowerCase()));
  let number = 0;
  return names.map((name) => {
    if (name.trim().toLowerCase() !== 'answer') return name;
    do number++;
    while (taken.has(`answer_${number}`));
    return `${name.trim()}_${number}`;
  });
}

function withBom(start: string, isAllAscii: boolean): string {
  return isAllAscii ? start : BYTE_ORDER_MARK + start;
}

function cannotKeep(summary: string, firstAdvice: string): InvalidRequest {
  return new InvalidRequest(summary, {
    field: 'keepColumns',
    advice: `${firstAdvice}, ask for JSON, or do not keep the columns`,
    pageAdvice: `${firstAdvice}, or untick "Keep my other columns"`,
  });
}
