import { countOf } from '../../util/text.ts';

/**
 * A row of the user's table, which is kept to be given back beside its answer. It is one string, which takes far less
 * memory than a string for each cell.
 */
export interface KeptRow {
  /** The index of the row's table in `KeptColumns.tables`. */
  readonly table: number;
  /**
   * The cells, joined by commas. A comma inside a cell is stored as a NUL, which no input may contain. Only this file
   * relies on that.
   * A short row is not padded, so its size stays in proportion to the input.
   */
  readonly text: string;
}

export function keptRow(table: number, cells: readonly string[]): KeptRow {
  const text = cells.join();
  const hasInnerComma = countOf(',', text) >= cells.length;
  return { table, text: hasInnerComma ? cells.map((cell) => swap(cell, ',', '\0')).join() : text };
}

/** Keeps a line as it is. It must have commas between its cells, and none inside them. */
export function keptRowOfCsv(table: number, line: string): KeptRow {
  return { table, text: line };
}

/** Returns the row's cells joined by commas, without splitting them. Returns undefined if any cell contains a comma. */
export function plainCsvOf({ text }: KeptRow): string | undefined {
  return text.includes('\0') ? undefined : text;
}

export function cellsOf({ text }: KeptRow): string[] {
  const cells = text.split(',');
  return text.includes('\0') ? cells.map((cell) => swap(cell, '\0', ',')) : cells;
}

/**
 * Replaces every `from`. It tests for one first, because `replaceAll` is slow even when there is nothing to replace.
 */
function swap(cell: string, from: string, to: string): string {
  return cell.includes(from) ? cell.replaceAll(from, to) : cell;
}
