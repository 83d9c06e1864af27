import type { KeptColumns, Layout } from '../request/table/kept-columns.ts';
import { SEEDED_NAMES } from '../request/values/names.ts';
import type { Answer } from './answers.ts';

/** A request's rows under one header. */
export interface Sheet {
  readonly names: readonly string[];
  readonly isAscii: boolean;
  /** In the order of `names`. The last cells may be left off. */
  readonly cellsOf: (answer: Answer) => readonly (string | number)[];
}

export const PLAIN_SHEET: Sheet = {
  names: SEEDED_NAMES,
  isAscii: true,
  cellsOf: ({ result: { W, H, seed = '' } }) => [W, H, seed],
};

/** The first table's columns, and then those that later tables add. Columns of the same name share one. */
export function sheetOf({ tables, first, isAscii }: KeptColumns): Sheet {
  const layouts = tables.length > 0 ? tables : first ? [first] : [];
  if (layouts[0] === undefined) return PLAIN_SHEET;
  const names: string[] = [];
  const placeOfKey = new Map<string, number>();
  const places = layouts.map((layout) =>
    keysOf(layout).map((key, column) => {
      if (!placeOfKey.has(key)) placeOfKey.set(key, names.push(layout.columns[column] ?? '') - 1);
      return placeOfKey.get(key) as number;
    }),
  );
  const { puzzleColumns } = layouts[0];

  function cellsOf(answer: Answer): readonly (string | number)[] {
    const { row } = answer;
    if (row?.table === 0) return row.cells;
    const [values, placeOf] = row ? [row.cells, places[row.table]] : [PLAIN_SHEET.cellsOf(answer), puzzleColumns];
    const cells = new Array<string | number>(names.length).fill('');
    for (const [at, value] of values.entries()) cells[placeOf?.[at] as number] = value;
    return cells;
  }
  return { names, isAscii, cellsOf };
}

/** W, H and seed match whatever a table calls them. A name that a table has twice gives two columns. */
function keysOf({ columns, puzzleColumns }: Layout): string[] {
  const seen = new Map<string, number>();
  return columns.map((name, column) => {
    const field = SEEDED_NAMES[puzzleColumns.indexOf(column)];
    if (field) return field;
    seen.set(name, (seen.get(name) ?? 0) + 1);
    return `${seen.get(name)} ${name}`;
  });
}
