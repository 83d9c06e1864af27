import { isAscii } from '../../util/text.ts';
import type { Header, Row } from '../classify/row.ts';
import type { Fields } from '../values/fields.ts';

const FIRST_SEPARATOR = /^[^#]*?([;\t])/;

/** A row of the user's table, to be given back beside its answer. */
export interface KeptRow {
  /** Its index in `KeptColumns.tables`. */
  readonly table: number;
  /** In the order of that table's columns. A short row is not padded, so that the output stays linear in the input. */
  readonly cells: readonly string[];
}

export interface KeptTable {
  readonly columns: readonly string[];
  /** Where W, H and seed stand among them. */
  readonly puzzleColumns: readonly number[];
}

/** Collects the tables of one request that have columns besides W, H and seed. */
export class KeptColumns {
  /** Each different header, once. */
  readonly tables: KeptTable[] = [];
  /** The table of the first row, and its separator, whether or not it has other columns. */
  first: KeptTable | undefined;
  separator = ',';
  rowCount = 0;
  cellCount = 0;
  /** No name and no cell has a character outside ASCII. */
  isAscii = true;
  readonly #tableOfNames = new Map<string, number>();
  #header: Header | undefined;
  #table: number | undefined;

  /** Undefined if the row's table has no other columns. W, H and seed are rewritten as plain digits. */
  keep(row: Row, { W, H, seed }: Fields): KeptRow | undefined {
    const { header } = row;
    if (header !== this.#header) this.#startTable(row);
    if (this.#table === undefined) return undefined;
    const plain = [...row.cells];
    plain[header.columns[0]] = String(W);
    plain[header.columns[1]] = String(H);
    plain[header.columns[2]] = String(seed);
    const cells = withinBorder(plain, header);
    this.rowCount++;
    this.cellCount += cells.length;
    this.isAscii &&= cells.every(isAscii);
    return { table: this.#table, cells };
  }

  #startTable({ header, text }: Row): void {
    const columns = withinBorder(header.names, header);
    const table = { columns, puzzleColumns: header.columns.map((column) => column - borderWidth(header)) };
    const hasOtherColumns = columns.length > 3;
    // Free-form lines and Markdown were not saved by a spreadsheet, so they get commas.
    if (!this.first && borderWidth(header) === 0)
      this.separator = header.dialect?.delimiter ?? FIRST_SEPARATOR.exec(text.trim())?.[1] ?? ',';
    if (!this.first || hasOtherColumns) this.isAscii &&= columns.every(isAscii);
    this.first ??= table;
    const key = JSON.stringify(columns);
    if (hasOtherColumns && !this.#tableOfNames.has(key)) {
      this.#tableOfNames.set(key, this.tables.length);
      this.tables.push(table);
    }
    this.#header = header;
    this.#table = this.#tableOfNames.get(key);
  }
}

/** The bars around a Markdown table look like an unnamed column on each side. */
function borderWidth({ names, dialect }: Header): number {
  return dialect?.delimiter === '|' && names[0] === '' && names.at(-1) === '' ? 1 : 0;
}

function withinBorder(cells: readonly string[], header: Header): string[] {
  return cells.slice(borderWidth(header), header.names.length - borderWidth(header));
}
