import { countOf } from '../../util/text.ts';

/**
 * A row of the user's table, kept so that it can be given back beside its answer. The cells are stored as one string,
 * which takes far less memory than a string for each cell.
 */
export interface KeptRow {
  /** The index of the row's table in `KeptColumns.tables`. */
  readonly table: number;
  /**
   * The cells, joined by commas. A comma inside a cell is stored as a NUL, which no input may contain. Only this file
   * knows about the NULs.
   * A short row is not padded with empty cells, so that memory use stays in proportion to the input.
   */
  readonly text: string;
}

export function keptRow(table: number, cells: readonly string[]): KeptRow {
  const text = cells.join();
  const hasInnerComma = countOf(',', text) >= cells.length;
  return { table, text: hasInnerComma ? cells.map((cell) => swap(cell, ',', '\0')).join() : text };
}

/** Keeps a line unchanged. The line must have commas between its cells, and no comma inside a cell. */
export function keptRowOfCsv(table: number, line: string): KeptRow {
  return { table, text: line };
}

/** Returns the row as it is stored, with commas between its cells. Returns undefined if any cell contains a comma. */
export function plainCsvOf({ text }: KeptRow): string | undefined {
  return text.includes('\0') ? undefined : text;
}

export function cellsOf({ text }: KeptRow): string[] {
  const cells = text.split(',');
  return text.includes('\0') ? cells.map((cell) => swap(cell, '\0', ',')) : cells;
}

/**
 * Replaces every `from` with `to`. `includes` is tried first, because `replaceAll` is slow even when there is nothing
 * to replace.
 */
function swap(cell: string, from: string, to: string): string {
  return cell.includes(from) ? cell.replaceAll(from, to) : cell;
}
