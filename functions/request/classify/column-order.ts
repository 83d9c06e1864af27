import { normalize } from '../values/characters.ts';
import { fieldsMentioned, nameOf, SEEDED_NAMES, type SeededName } from '../values/names.ts';
import { type Header, NO_HEADER, type Row } from './row.ts';

// What a skipped title or comment says about the order of the columns below it.

type Finding = 'harmless' | 'warning' | { readonly refusal: string; readonly advice: string };

const CHARACTERS_CHECKED = 1000;
const COMMENT_MARK = /^\s*"?#+/;
/** As in `columns: seed W H`. */
const LABEL = /^[^,;|\t:]+:\s+(?=\S)/;
const DELIMITER = /[,;|\t]/;
/** A line is split at the first of these that it has. */
const GAPS = [DELIMITER, /\s{2,}/, /\s/];
/** `Three small grids.`, `Week 12 tolls` or `Tolls for Monday`: it ends as a sentence, or has a number or a joining word. */
const PROSE = /^[^.:]*[.:!?]$|(?:^|\s)(?:[\d-]+|and|by|for|from|in|of|on|the|to|with)(?:\s|$)/i;

/** `noPuzzleYet` says that `row` is the first puzzle of the text. */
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

  // It names all three columns.
  if (cells.length === 3 && new Set(known.map(({ field }) => field)).size === 3) {
    if (misplaced === 0) return 'harmless';
    const advice = `${isComment ? 'remove the # to ' : ''}make it a header, with only the names, separated as the rows are`;
    return row.header === NO_HEADER ? { refusal: 'names W, H and seed in another order', advice } : 'warning';
  }
  if (row.header !== NO_HEADER || !noPuzzleYet) return 'harmless';

  // It names some of them, in places that the order W, H, seed rules out.
  const delimiter = DELIMITER.exec(text)?.[0];
  const isSplitLikeRow = delimiter !== undefined && row.text.includes(delimiter);
  const mentioned = fieldsMentioned(text);
  const isReordered = String(mentioned) !== String(order.filter((field) => mentioned.includes(field)));
  const misplacedToRefuse = isSplitLikeRow && known.some(({ isExact }) => isExact) ? 1 : 2;
  const isPlaced = cells.length === 3 && (isReordered || misplaced >= misplacedToRefuse);
  const missing = SEEDED_NAMES.filter((field) => !known.some((name) => name.field === field));
  // A row of more than three values is refused in any case, but the fault is then in its header.
  const isAsWideAsRow = row.cells.length > 3 && (isSplitLikeRow ? cells.length > 3 : cells.length === row.cells.length);
  const isWideHeader = isAsWideAsRow && missing.length > 0 && (known.length > 0 || !isProse(text));
  if (!isComment && (isPlaced || isPartOfHeader(cells) || isWideHeader))
    return {
      refusal: 'looks like a header, and a header must name all of W, H and seed',
      advice: `it does not name ${missing.join(' or ')}`,
    };

  // It may name them in words that are not known.
  if (mentioned.length === 3 && !isReordered && !isSplitLikeRow) return 'harmless';
  // Any comment has words between spaces, so only a title gets a warning for that.
  const isTitleOfNames =
    !isComment && (known.length >= 2 || (cells.length >= 3 && (known.length > 0 || !isProse(text))));
  return isReordered || isPlaced || isTitleOfNames || (isSplitLikeRow && cells.length >= 3) ? 'warning' : 'harmless';
}

/** In `a,b,c` or `one  two  three.`, the gaps show columns. */
function isProse(text: string): boolean {
  return !/[;|\t]|\s\s|,\S/.test(text.trim()) && PROSE.test(text);
}

/** `W,H` or `rows,columns,seed`. */
function isPartOfHeader(cells: readonly string[]): boolean {
  const isSeededName = (cell: string): boolean =>
    SEEDED_NAMES.some((name) => name.toLowerCase() === cell.toLowerCase());
  return cells.length <= 3 && cells.filter(isSeededName).length >= (cells.length === 3 ? 1 : 2);
}

/** Without quotes, and without the empty cells at either end, unless one of three columns just has no name. */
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
