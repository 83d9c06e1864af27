import { checkDeadline } from '../contract/deadline.ts';
import { MAX_BYTES, MAX_CSV_COLUMNS } from '../contract/limits.ts';
import { type KeptColumns, type KeptTable, SEEDED_NAMES, type SolveRequest } from '../request/index.ts';

const FREE_PADDING_PER_ROW = 100;

/** A request's rows under one header. */
export interface CsvLayout {
  readonly names: readonly string[];
  /** Where W, H and seed stand among them. */
  readonly puzzleColumns: readonly number[];
  readonly separator: string;
  readonly isAscii: boolean;
  /** Where a kept table's columns stand among them. Undefined if the user's own columns are left out. */
  readonly positionsOf?: (table: number) => readonly number[];
  /** Why the user's own columns are left out, if they are. */
  readonly warning?: string;
}

export const PLAIN_LAYOUT: CsvLayout = {
  names: SEEDED_NAMES,
  puzzleColumns: [0, 1, 2],
  separator: ',',
  isAscii: true,
};

/** The user's file as it is given back: its own names and separator, and all its tables under one header. */
export function keptLayout({ kept, count }: SolveRequest): CsvLayout {
  const layout = layoutOf(kept);
  const width = layout.names.length;
  // Each row is padded to the header's width, so a small file of short rows could give a huge one.
  if (width <= MAX_CSV_COLUMNS && (width - FREE_PADDING_PER_ROW) * count - kept.cellCount <= MAX_BYTES) return layout;
  const warning = `the CSV has only W, H, seed and answer, since ${width} columns are too many for it`;
  return { ...PLAIN_LAYOUT, separator: kept.separator, warning };
}

/** The first table's columns, and then those that later tables add. Columns of the same name share one. */
export function layoutOf({ tables, first, separator, isAscii }: KeptColumns): CsvLayout {
  const main = tables[0] ?? first;
  if (!main) return PLAIN_LAYOUT;
  const { puzzleColumns } = main;
  const names: string[] = [];
  const positionOfKey = new Map<string, number>();
  const addColumns = (table: KeptTable): number[] =>
    keysOf(table).map((key, column) => {
      if (!positionOfKey.has(key)) positionOfKey.set(key, names.push(table.columns[column] ?? '') - 1);
      return Number(positionOfKey.get(key));
    });
  // Only the latest table's places are held, since each row may have a table of its own.
  let latest = { table: 0, positions: addColumns(main) };
  for (const table of tables.slice(1)) addColumns(table);

  function positionsOf(table: number): readonly number[] {
    if (table !== latest.table) latest = { table, positions: addColumns(tables[table] as KeptTable) };
    return latest.positions;
  }
  return { names, puzzleColumns, separator, isAscii, positionsOf };
}

/** W, H and seed match whatever a table calls them. A name that a table has twice gives two columns. */
function keysOf({ columns, puzzleColumns }: KeptTable): string[] {
  checkDeadline(columns.length);
  const seen = new Map<string, number>();
  return columns.map((name, column) => {
    const field = SEEDED_NAMES[puzzleColumns.indexOf(column)];
    if (field) return field;
    seen.set(name, (seen.get(name) ?? 0) + 1);
    return `${seen.get(name)} ${name}`;
  });
}
