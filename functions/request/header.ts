import { halfWidth, visible } from '../util/text.ts';
import { type Cells, CsvSplitter, type Dialect } from './csv.ts';
import { splitFreeForm, withoutComment } from './free-form.ts';
import type { Lines } from './lines.ts';
import { findPuzzleColumns, mentions, SEEDED_NAMES } from './names.ts';
import { isNumber } from './number.ts';
import type { Table } from './request.ts';

const SEPARATORS = ['\t', ';', '|', ','];

export interface Header extends Table {
  /** How the rows are split as CSV. Without it, they are free-form lines. */
  readonly dialect?: Dialect;
  /** The lines that the header was written on. */
  readonly lines: readonly string[];
}

/** The columns of rows that have no header. */
export const NO_HEADER: Header = { columns: SEEDED_NAMES, puzzleColumns: [0, 1, 2], lines: [] };

/** Returns the header that starts on the current line, if that names all of W, H and seed. */
export function readHeader(lines: Lines, previous: Header): Header | undefined {
  const { text } = lines;
  // Files that were joined repeat their header, which is slow to read.
  if (previous.lines.length === 1 && previous.lines[0] === text) return previous;
  // A quoted name may hold a line end, so the seed and the separators may be on a later line.
  const maySpanLines = text.includes('"');
  if (!maySpanLines && mentions(text).length < 3) return undefined;
  for (const separator of SEPARATORS.filter((separator) => maySpanLines || text.includes(separator))) {
    const header = readCsvHeader(lines, separator);
    if (header) return header;
  }
  const line = withoutComment(visible(text)).trim();
  const columns = splitFreeForm(halfWidth(line));
  // Do not split `id,W,H,seed cost` at its space. Nor is `# W H seed` a header whose first column is `#`.
  if (line.startsWith('#') || (columns.length > 3 && SEPARATORS.some((char) => line.includes(char)))) return undefined;
  return headerOf({ cells: columns, lines: [text] });
}

function readCsvHeader(lines: Lines, separator: string): Header | undefined {
  const read = (isPadded: boolean): Header | undefined => {
    const dialect = { separator, isPadded };
    const record = new CsvSplitter(lines, dialect).record();
    return record && headerOf(record, dialect);
  };
  const header = read(false);
  // Spaces are the user's own text, unless W, H or seed is itself padded with them.
  const isPadded = header?.puzzleColumns.some((column) => header.columns[column] !== header.columns[column]?.trim());
  return isPadded ? read(true) : header;
}

function headerOf({ cells, lines }: Cells, dialect?: Dialect): Header | undefined {
  if (cells.length < 3) return undefined;
  const puzzleColumns = findPuzzleColumns(cells);
  // `W,9,H,10,seed,86` holds names and values in turn, so it is no header.
  if (puzzleColumns.includes(-1) || puzzleColumns.every((column) => isNumber(cells[column + 1]))) return undefined;
  return { columns: cells, puzzleColumns, dialect, lines };
}
