import { normalize } from '../values/characters.ts';
import { fieldsMentioned, nameOf, SEEDED_NAMES, type SeededName } from '../values/names.ts';
import { type Header, NO_HEADER, type Row } from './row.ts';

// A skipped title or comment may name the columns below it, as `# seed W H` does. This file checks that such a line
// does not contradict the order in which the columns are read.

type Finding = 'harmless' | 'warning' | { readonly refusal: string; readonly advice: string };

const CHARACTERS_CHECKED = 1000;
const COMMENT_MARK = /^\s*"?#+/;
/** Matches a leading label, such as `columns: ` in `columns: seed W H`. */
const LABEL = /^[^,;|\t:]+:\s+(?=\S)/;
const DELIMITER = /[,;|\t]/;
/** The gaps that may separate names, in order of preference. A line is split by the first pattern that matches it. */
const GAPS = [DELIMITER, /\s{2,}/, /\s/];
/**
 * Matches text that ends like a sentence, or has a number or a joining word.
 * Examples are `Three small grids.`, `Week 12 tolls` and `Tolls for Monday`.
 */
const PROSE = /^[^.:]*[.:!?]$|(?:^|\s)(?:[\d-]+|and|by|for|from|in|of|on|the|to|with)(?:\s|$)/i;

/**
 * Decides whether a skipped line above `row` is harmless, needs a warning, or must be refused. `noPuzzleYet` is true if
 * `row` is the text's first puzzle.
 */
export function checkColumnOrder(skipped: string, row: Row, noPuzzleYet: boolean): Finding {
  const line = normalize(skipped.slice(0, CHARACTERS_CHECKED));
  const isComment = COMMENT_MARK.test(line);
  const whole = line.replace(COMMENT_MARK, '').trimEnd();
  const afterLabel = whole.replace(LABEL, '');
  const text = cellsOf(afterLabel).length === 3 ? afterLabel : whole;
  const cells = cellsOf(text);
  const names = cells.map(nameOf);
  const order = orderOf(row.header);
  const known = names.filter((name) => name !== undefined);
  const misplaced = names.filter((name, at) => name && name.field !== order[at]).length;

  // Case 1: the line names all three columns.
  if (cells.length === 3 && new Set(known.map(({ field }) => field)).size === 3) {
    if (misplaced === 0) return 'harmless';
    const advice = `${isComment ? 'remove the # to ' : ''}make it a header, with only the names, separated as the rows are`;
    return row.header === NO_HEADER ? { refusal: 'names W, H and seed in another order', advice } : 'warning';
  }
  if (row.header !== NO_HEADER || !noPuzzleYet) return 'harmless';

  // Case 2: the line names only some columns. Unless the line is a comment, refuse it if it looks like a header, or if
  // its names do not fit the order W, H, seed.
  const delimiter = DELIMITER.exec(text)?.[0];
  const isSplitLikeRow = delimiter !== undefined && row.text.includes(delimiter);
  const mentioned = fieldsMentioned(text);
  const isReordered = String(mentioned) !== String(order.filter((field) => mentioned.includes(field)));
  const misplacedToRefuse = isSplitLikeRow && known.some(({ isExact }) => isExact) ? 1 : 2;
  const isPlaced = cells.length === 3 && (isReordered || misplaced >= misplacedToRefuse);
  const missing = SEEDED_NAMES.filter((field) => !known.some((name) => name.field === field));
  // A row of more than three values will be refused, because no header was recognised. If the skipped line is just as
  // wide, it was probably meant as the header, but lacks W, H or seed. Blame that line, and not the row.
  const isAsWideAsRow = row.cells.length > 3 && (isSplitLikeRow ? cells.length > 3 : cells.length === row.cells.length);
  const isWideHeader = isAsWideAsRow && missing.length > 0 && (known.length > 0 || !isProse(text));
  if (!isComment && (isPlaced || isPartOfHeader(cells) || isWideHeader))
    return {
      refusal: 'looks like a header, and a header must name all of W, H and seed',
      advice: `it does not name ${missing.join(' or ')}`,
    };

  // Case 3: the line may name the columns in words that we do not know. Warn if it looks like a list of names.
  if (mentioned.length === 3 && !isReordered && !isSplitLikeRow) return 'harmless';
  // Treat words that are separated by spaces as possible column names only in a title. In a comment, such words are
  // ordinary text.
  const isTitleOfNames =
    !isComment && (known.length >= 2 || (cells.length >= 3 && (known.length > 0 || !isProse(text))));
  return isReordered || isPlaced || isTitleOfNames || (isSplitLikeRow && cells.length >= 3) ? 'warning' : 'harmless';
}

/**
 * Whether the text reads as a sentence. Text that is laid out in columns, as in `a,b,c` or with double spaces, does not
 * count.
 */
function isProse(text: string): boolean {
  return !/[;|\t]|\s\s|,\S/.test(text.trim()) && PROSE.test(text);
}

/** Whether the cells look like a header that lacks a name, such as `W,H` or `rows,columns,seed`. */
function isPartOfHeader(cells: readonly string[]): boolean {
  const isSeededName = (cell: string): boolean =>
    SEEDED_NAMES.some((name) => name.toLowerCase() === cell.toLowerCase());
  return cells.length <= 3 && cells.filter(isSeededName).length >= (cells.length === 3 ? 1 : 2);
}

/**
 * Splits a line into names. Quotes are dropped, and so are empty cells at either end of the line. The exception is a
 * line of three cells with just one empty, such as `,H,seed`: the empty cell stays, as a column with no name.
 */
function cellsOf(text: string): string[] {
  const split = (part: string): string[] =>
    part.split(GAPS.find((gap) => gap.test(part)) ?? DELIMITER).map((cell) => cell.trim());
  const bare = text.replaceAll('"', '').replace(/^ +| +$/g, '');
  const cells = split(bare);
  if (cells.length === 3 && cells.filter(Boolean).length === 2) return cells;
  // `| a | b | c |` becomes `a | b | c`.
  return split(bare.replace(/^[\s,;|]+|(?<![\s,;|])[\s,;|]+$/g, ''));
}

export function orderOf({ columns }: Header): SeededName[] {
  const columnOf = (field: SeededName): number => columns[SEEDED_NAMES.indexOf(field)] ?? 0;
  return SEEDED_NAMES.toSorted((a, b) => columnOf(a) - columnOf(b));
}
