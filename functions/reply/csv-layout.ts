import { MAX_BYTES, MAX_CSV_COLUMNS } from '../contract/limits.ts';
import { type KeptColumns, type KeptTable, SEEDED_NAMES, type SolveRequest } from '../request/index.ts';
import type { Answer } from './writer.ts';

const FREE_PADDING_PER_ROW = 100;

/** A request's rows under one header. */
export interface CsvLayout {
  readonly names: readonly string[];
  /** Where W, H and seed stand among them. */
  readonly puzzleColumns: readonly number[];
  readonly separator: string;
  readonly isAscii: boolean;
  /** In the order of `names`. The last cells may be left off. */
  readonly cellsOf: (answer: Answer) => readonly (string | number)[];
  /** Why the user's own columns are left out, if they are. */
  readonly warning?: string;
}

export const PLAIN_LAYOUT: CsvLayout = {
  names: SEEDED_NAMES,
  puzzleColumns: [0, 1, 2],
  separator: ',',
  isAscii: true,
  cellsOf: ({ result: { W, H, seed = '' } }) => [W, H, seed],
};

/** The user's file as it is given back: its own names and separator, and all its tables under one header. */
export function ownLayout({ kept, count }: SolveRequest): CsvLayout {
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
  const placeOfKey = new Map<string, number>();
  const places = [main, ...tables.slice(1)].map((table) =>
    keysOf(table).map((key, column) => {
      const place = placeOfKey.get(key) ?? names.length;
      placeOfKey.set(key, place);
      names[place] ??= table.columns[column] ?? '';
      return place;
    }),
  );

  function cellsOf(answer: Answer): readonly (string | number)[] {
    const { row } = answer;
    if (row?.table === 0) return row.cells;
    const values = row?.cells ?? PLAIN_LAYOUT.cellsOf(answer);
    const placeOf = row ? places[row.table] : puzzleColumns;
    const cells = new Array<string | number>(names.length).fill('');
    for (const [at, value] of values.entries()) cells[placeOf?.[at] as number] = value;
    return cells;
  }
  return { names, puzzleColumns, separator, isAscii, cellsOf };
}

/** W, H and seed match whatever a table calls them. A name that a table has twice gives two columns. */
function keysOf({ columns, puzzleColumns }: KeptTable): string[] {
  const seen = new Map<string, number>();
  return columns.map((name, column) => {
    const field = SEEDED_NAMES[puzzleColumns.indexOf(column)];
    if (field) return field;
    seen.set(name, (seen.get(name) ?? 0) + 1);
    return `${seen.get(name)} ${name}`;
  });
}
