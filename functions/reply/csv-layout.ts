import { checkDeadline } from '../contract/deadline.ts';
import { MAX_BYTES, MAX_CSV_COLUMNS } from '../contract/limits.ts';
import { type KeptColumns, type KeptTable, SEEDED_NAMES, type SolveRequest } from '../request/index.ts';

const FREE_PADDING_PER_ROW = 100;

/** The columns of a CSV file that holds all the rows of a request. */
export interface CsvLayout {
  readonly names: readonly string[];
  /** The positions of W, H and seed in `names`. */
  readonly puzzleColumns: readonly number[];
  readonly separator: string;
  readonly isAscii: boolean;
  /**
   * Takes the index of an input table, and returns where each of its columns goes in `names`. The function is absent if
   * no columns are kept.
   */
  readonly positionsOf?: (table: number) => readonly number[];
  /** A warning that says why the kept columns had to be left out. It is absent if they were not left out. */
  readonly warning?: string;
}

export const PLAIN_LAYOUT: CsvLayout = {
  names: SEEDED_NAMES,
  puzzleColumns: [0, 1, 2],
  separator: ',',
  isAscii: true,
};

/**
 * Returns the layout for giving the user's file back with its answers. The layout uses the file's own column names and
 * separator, and puts all the file's tables under one header.
 */
export function keptLayout({ kept, count }: SolveRequest): CsvLayout {
  const layout = layoutOf(kept);
  const width = layout.names.length;
  // Leave out the kept columns if they are too many, or need too much padding. Each row is padded to the header's
  // width, so a small file of short rows could otherwise give a huge CSV.
  if (width <= MAX_CSV_COLUMNS && (width - FREE_PADDING_PER_ROW) * count - kept.cellCount <= MAX_BYTES) return layout;
  const warning = `the CSV has only W, H, seed and answer, since ${width} columns are too many for it`;
  return { ...PLAIN_LAYOUT, separator: kept.separator, warning };
}

/**
 * Builds a layout with the first table's columns, followed by any new columns from later tables. If several tables have
 * a column of the same name, they share one column in the layout.
 */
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
  // Cache the positions for only the latest table. An input may have a different header for each row, so caching the
  // positions for every table could take much memory.
  let latest = { table: 0, positions: addColumns(main) };
  for (const table of tables.slice(1)) addColumns(table);

  function positionsOf(table: number): readonly number[] {
    if (table !== latest.table) latest = { table, positions: addColumns(tables[table] as KeptTable) };
    return latest.positions;
  }
  return { names, puzzleColumns, separator, isAscii, positionsOf };
}

/**
 * Returns a key for each column. Columns of different tables are merged if their keys are equal. The puzzle's columns
 * get the keys `W`, `H` and `seed`, whatever the table calls them. Other names are numbered, so two columns called
 * `note` in one table get the keys `1 note` and `2 note`.
 */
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
