import { checkDeadline } from '../contract/deadline.ts';
import type { Table } from '../request/index.ts';

export const PLAIN_TABLE: Table = { columns: ['W', 'H', 'seed'], puzzleColumns: [0, 1, 2] };

/** The columns of a CSV file that holds all the rows of a request. */
export interface CsvLayout extends Table {
  /** For each of the request's tables, where its columns go in the file. */
  readonly positions: readonly (readonly number[])[];
}

/**
 * Joins tables: the first one's columns, and then any new ones from the others. Columns of the same name become one.
 * If a column is added, the puzzle's are renamed W, H and seed. Otherwise one table's note column `width` could be
 * taken for another's `grid_width`, when the file is read again.
 */
export function joinTables(tables: readonly [Table, ...Table[]]): CsvLayout {
  const [{ puzzleColumns, columns: firstColumns }] = tables;
  const columns: string[] = [];
  const positionOfKey = new Map<string, number>();
  const positions = tables.map((table) =>
    keysOf(table).map((key, column) => {
      if (!positionOfKey.has(key)) positionOfKey.set(key, columns.push(table.columns[column] ?? '') - 1);
      return Number(positionOfKey.get(key));
    }),
  );
  const plainNames = columns.map((name, at) => PLAIN_TABLE.columns[puzzleColumns.indexOf(at)] ?? name);
  const names = columns.length > firstColumns.length ? plainNames : columns;
  return { columns: renameAnswerColumns(names), puzzleColumns, positions };
}

/**
 * Returns a key for each column. Columns of different tables are merged if their keys are equal. The puzzle's columns
 * get the keys `W`, `H` and `seed`, whatever the table calls them. Other names are numbered, so two columns called
 * `note` in one table get the keys `1 note` and `2 note`.
 */
function keysOf({ columns, puzzleColumns }: Table): string[] {
  checkDeadline(columns.length);
  const seen = new Map<string, number>();
  return columns.map((name, column) => {
    const field = PLAIN_TABLE.columns[puzzleColumns.indexOf(column)];
    if (field) return field;
    seen.set(name, (seen.get(name) ?? 0) + 1);
    return `${seen.get(name)} ${name}`;
  });
}

/** Renames each `answer` column to `answer_1`, `answer_2` and so on, so that only the new column has that name. */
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
