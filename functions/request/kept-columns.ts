import type { Header, Row } from './text/row.ts';

/** A row of the user's table, to be given back beside its answer. */
export interface KeptRow {
  /** Its index in `KeptColumns.tables`. */
  readonly table: number;
  /** In the order of that table's columns. A short row is not padded, so that the output stays linear in the input. */
  readonly cells: readonly string[];
}

const NOT_ASCII = /[^\0-\x7f]/;

/** Collects the tables of one request that have columns besides W, H and seed. */
export class KeptColumns {
  /** Each different header, once. */
  readonly tables: { readonly columns: readonly string[] }[] = [];
  rowCount = 0;
  /** No name and no cell has a character outside ASCII. */
  isAscii = true;
  readonly #tableOfNames = new Map<string, number>();
  #header: Header | undefined;
  #table: number | undefined;

  /** Undefined if the row's table has no other columns. W, H and seed are rewritten as plain digits. */
  keep({ header, cells }: Row, numbers: readonly unknown[]): KeptRow | undefined {
    if (header !== this.#header) [this.#header, this.#table] = [header, this.#indexOf(header)];
    if (this.#table === undefined) return undefined;
    const plain = [...cells];
    for (const [at, column] of header.columns.entries()) plain[column] = String(numbers[at]);
    this.rowCount++;
    return { table: this.#table, cells: this.#take(plain, header) };
  }

  #indexOf(header: Header): number | undefined {
    const [first, end] = boundsOf(header);
    if (end - first === 3) return undefined;
    const columns = this.#take(header.names, header);
    const key = JSON.stringify(columns);
    if (!this.#tableOfNames.has(key)) this.#tableOfNames.set(key, this.tables.push({ columns }) - 1);
    return this.#tableOfNames.get(key);
  }

  #take(cells: readonly string[], header: Header): string[] {
    const inside = cells.slice(...boundsOf(header));
    this.isAscii &&= !inside.some((cell) => NOT_ASCII.test(cell));
    return inside;
  }
}

/** The bars around a Markdown table look like an unnamed column on each side. */
function boundsOf({ names, dialect }: Header): [first: number, end: number] {
  const hasBorder = dialect?.delimiter === '|' && names[0] === '' && names.at(-1) === '';
  return hasBorder ? [1, names.length - 1] : [0, names.length];
}
