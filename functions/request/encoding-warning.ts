import { checkDeadline } from '../contract/deadline.ts';
import { isAscii, NOT_ASCII, quote } from '../util/text.ts';
import type { EncodingFallback } from './decode/windows-1252.ts';
import type { Item } from './spool.ts';
import type { KeptColumns } from './table/kept-columns.ts';
import { cellsOf } from './table/kept-row.ts';
import type { Warning } from './values/warnings.ts';

// A file that is not UTF-8 is often not Windows-1252 either. Only the file's owner can tell whether the text came out
// right, so the warning always shows a sample cell.

/**
 * The warning that kept cells were read as Windows-1252. The warning fails `--strict` only if the text is plainly not
 * Western, or if the file mixes UTF-8 lines with other lines.
 */
export interface EncodingWarning extends Warning {
  /** True if the text is plainly not Western, so that its cells are garbled. */
  readonly isGarbled: boolean;
}

/**
 * Matches text that is plainly not Western: four non-ASCII characters in a row, not all the same. The four do not count
 * if they include a no-break space, or two punctuation marks as in `„süß…“`, since Western text has such runs.
 */
const NOT_WESTERN = /(?=[^\0-\x7f\xa0]{4})(?!(.)\1{3}|(?:.{0,2}[«»„“”‘’…–—]){2})/;
const ASCII = /[\0-\x7f]+/g;
/**
 * This many non-ASCII cells are compared to find the best sample. The rest are only searched for text that is not
 * Western.
 */
const CELLS_COMPARED = 1000;

/**
 * Builds the warning for a file that was read as Windows-1252. Returns undefined if all kept cells are ASCII. A file
 * that mixes encodings gets the warning whenever it has kept columns.
 */
export function findEncodingWarning(
  { mixed }: EncodingFallback,
  kept: KeptColumns,
  items: Iterable<Item>,
): EncodingWarning | undefined {
  if (mixed ? kept.tables.length === 0 : kept.isAscii) return undefined;
  const cell = pickSampleCell(
    mixed ? mixed.sample.flatMap((line) => line.split(/[,;|\t"]/, 100)) : keptCells(kept, items),
  );
  const reading = mixed
    ? `line ${mixed.other}: it is not UTF-8, though line ${mixed.utf8} is, so it and any like it were`
    : 'the file is not UTF-8, so it was';
  const isGarbled = NOT_WESTERN.test(cell);
  return {
    message: `${reading} read as Windows-1252, which gives ${excerpt(cell)}; if that looks wrong, save the file as UTF-8`,
    isGarbled,
    failsStrict: mixed !== undefined || isGarbled,
  };
}

function* keptCells({ first, tables }: KeptColumns, items: Iterable<Item>): Generator<string, void> {
  for (const table of [first, ...tables]) yield* table?.columns ?? [];
  for (const { row } of items) if (row && !isAscii(row.text)) yield* cellsOf(row);
}

/**
 * Picks the cell that would best show a wrong code page: the first cell that is plainly not Western. Failing that, it
 * picks the cell with the most accents, since a single accent is often the same in the right and the wrong code page.
 */
function pickSampleCell(cells: Iterable<string>): string {
  let best = { cell: '', accents: 0 };
  let compared = 0;
  for (const cell of cells) {
    checkDeadline(cell.length + 1);
    if (NOT_WESTERN.test(cell)) return cell;
    if (compared === CELLS_COMPARED || isAscii(cell)) continue;
    compared++;
    const accents = cell.replace(ASCII, '').length;
    if (accents > best.accents) best = { cell, accents };
  }
  return best.cell;
}

/** Quotes a cell. `quote` cuts long text short, so the excerpt starts near the first accent. */
function excerpt(cell: string): string {
  const start = cell.search(NOT_WESTERN.test(cell) ? NOT_WESTERN : NOT_ASCII) - 20;
  return quote((start > 0 ? `…${cell.slice(start)}` : cell).replace(/[\t\r\n]+/g, ' '));
}
