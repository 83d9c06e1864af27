import { isAscii } from '../../util/text.ts';
import type { Header, Row } from '../classify/row.ts';
import type { Fields } from '../values/fields.ts';
import { plainNumber } from '../values/number.ts';
import { type KeptRow, keptRow, keptRowOfCsv } from './kept-row.ts';

const FIRST_SEPARATOR = /^[^#]*?([;\t])/;

export interface KeptTable {
  readonly columns: readonly string[];
  /** The positions of W, H and seed in `columns`. */
  readonly puzzleColumns: readonly number[];
}

/** Collects the tables of one request that have columns besides W, H and seed. */
export class KeptColumns {
  /** One table for each different header that has columns to keep. */
  readonly tables: KeptTable[] = [];
  /**
   * The table that holds the request's first row, even if that table has no columns to keep. `separator`, below, is the
   * separator of the same table.
   */
  first: KeptTable | undefined;
  separator = ',';
  rowCount = 0;
  cellCount = 0;
  /** True if all the kept names and cells are ASCII. */
  isAscii = true;
  readonly #tableOfNames = new Map<string, number>();
  #header: Header | undefined;
  #table: number | undefined;

  /** Returns a row in the form in which it is kept, or undefined if its table has only W, H and seed. */
  keep(row: Row, fields: Fields): KeptRow | undefined {
    const { header } = row;
    if (header !== this.#header) this.#startTable(row);
    if (this.#table === undefined) return undefined;
    const kept = isPlainCsv(row) ? keptRowOfCsv(this.#table, row.text) : keptRow(this.#table, plainCells(row, fields));
    this.rowCount++;
    this.cellCount += Math.min(row.cells.length, header.names.length - borderWidth(header)) - borderWidth(header);
    this.isAscii &&= isAscii(kept.text);
    return kept;
  }

  #startTable({ header, text }: Row): void {
    const columns = borderWidth(header) > 0 ? withinBorder(header.names, header) : header.names;
    const table = { columns, puzzleColumns: header.columns.map((column) => column - borderWidth(header)) };
    const hasColumnsToKeep = columns.length > 3;
    // Take the separator from the first table. Markdown, and lines that are separated by spaces, get commas instead.
    if (!this.first && borderWidth(header) === 0)
      this.separator = header.dialect?.delimiter ?? FIRST_SEPARATOR.exec(text.trim())?.[1] ?? ',';
    if (!this.first || hasColumnsToKeep) this.isAscii &&= columns.every(isAscii);
    this.first ??= table;
    const key = columns.join('\0');
    if (hasColumnsToKeep && !this.#tableOfNames.has(key)) {
      this.#tableOfNames.set(key, this.tables.length);
      this.tables.push(table);
    }
    this.#header = header;
    this.#table = this.#tableOfNames.get(key);
  }
}

/**
 * Whether a row can be kept exactly as it was written. Most rows can: they are separated by commas, have plain digits
 * for W, H and seed, and have no quotes or `#`.
 */
function isPlainCsv({ header: { dialect, names, columns }, cells, text, isFreeForm }: Row): boolean {
  if (dialect?.delimiter !== ',' || dialect.isPadded || isFreeForm || cells.length > names.length) return false;
  const isPlain = (cell = ''): boolean => cell[0] !== '0' && plainNumber(cell) !== undefined;
  return !text.includes('"') && !text.includes('#') && columns.every((column) => isPlain(cells[column]));
}

/** Returns the row's cells, with W, H and seed rewritten as plain digits. */
function plainCells({ header, cells }: Row, { W, H, seed }: Fields): string[] {
  const border = borderWidth(header);
  const plain = withinBorder(cells, header);
  plain[header.columns[0] - border] = String(W);
  plain[header.columns[1] - border] = String(H);
  plain[header.columns[2] - border] = String(seed);
  return plain;
}

/**
 * Returns the number of cells to drop from each side of a row. This is 1 for a Markdown table, whose outer bars look
 * like unnamed columns, and otherwise 0.
 */
function borderWidth({ names, dialect }: Header): number {
  return dialect?.delimiter === '|' && names[0] === '' && names.at(-1) === '' ? 1 : 0;
}

function withinBorder(cells: readonly string[], header: Header): string[] {
  return cells.slice(borderWidth(header), header.names.length - borderWidth(header));
}
