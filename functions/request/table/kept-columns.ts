import { isAscii } from '../../util/text.ts';
import type { Header, Row } from '../classify/row.ts';
import type { Fields } from '../values/fields.ts';

/** A row of the user's table, to be given back beside its answer. */
export interface KeptRow {
  /** Its index in `KeptColumns.tables`. */
  readonly table: number;
  /** In the order of that table's columns. A short row is not padded, so that the output stays linear in the input. */
  readonly cells: readonly string[];
}

export interface Layout {
  readonly columns: readonly string[];
  /** Where W, H and seed stand among them. */
  readonly puzzleColumns: readonly number[];
}

/** Collects the tables of one request that have columns besides W, H and seed. */
export class KeptColumns {
  /** Each different header, once. */
  readonly tables: Layout[] = [];
  /** The layout and the separator of the first row, whether or not it has other columns. */
  first: Layout | undefined;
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
    const { header, cells } = row;
    if (!this.first) {
      this.first = this.#layoutOf(header);
      this.separator = separatorOf(row);
    }
    if (header !== this.#header) {
      this.#header = header;
      this.#table = this.#indexOf(header);
    }
    if (this.#table === undefined) return undefined;
    const plain = [...cells];
    plain[header.columns[0]] = String(W);
    plain[header.columns[1]] = String(H);
    plain[header.columns[2]] = String(seed);
    const kept = this.#take(plain, header);
    this.rowCount++;
    this.cellCount += kept.length;
    return { table: this.#table, cells: kept };
  }

  #indexOf(header: Header): number | undefined {
    const [first, end] = boundsOf(header);
    if (end - first === 3) return undefined;
    const layout = this.#layoutOf(header);
    const key = JSON.stringify(layout.columns);
    if (!this.#tableOfNames.has(key)) {
      this.#tableOfNames.set(key, this.tables.length);
      this.tables.push(layout);
    }
    return this.#tableOfNames.get(key);
  }

  #layoutOf(header: Header): Layout {
    const [first] = boundsOf(header);
    return { columns: this.#take(header.names, header), puzzleColumns: header.columns.map((column) => column - first) };
  }

  #take(cells: readonly string[], header: Header): string[] {
    const inside = cells.slice(...boundsOf(header));
    this.isAscii &&= inside.every(isAscii);
    return inside;
  }
}

/** The bars around a Markdown table look like an unnamed column on each side. */
function hasBorder({ names, dialect }: Header): boolean {
  return dialect?.delimiter === '|' && names[0] === '' && names.at(-1) === '';
}

function boundsOf(header: Header): [first: number, end: number] {
  return hasBorder(header) ? [1, header.names.length - 1] : [0, header.names.length];
}

/** Free-form lines and Markdown were not saved by a spreadsheet, so they get commas. */
function separatorOf({ header, text }: Row): string {
  if (hasBorder(header)) return ',';
  return header.dialect?.delimiter ?? /^[^#]*?([;\t])/.exec(text.trim())?.[1] ?? ',';
}
