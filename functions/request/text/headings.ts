import { InvalidRequest } from '../../contract/errors.ts';
import { show } from '../../util/text.ts';
import { fieldsMentioned, nameOf, SEEDED_NAMES, type SeededName } from '../names.ts';
import type { Warnings } from '../warnings.ts';
import type { LookAhead } from './lines.ts';
import { type Header, NO_HEADER, type Row } from './row.ts';
import { tidy } from './tidy.ts';

// A title or a comment is harmless or not by what comes after it. `seed first` matters above bare numbers, and not above a
// header. So each one waits here, and is judged when the next puzzle or header has been found.

interface Heading {
  readonly text: string;
  readonly number: number;
}

/** At least this many are judged: those nearest to the puzzle. */
const MOST_HEADINGS = 100;
const LONGEST_HEADING = 1000;
const COMMENT_MARK = /^\s*"?#+/;
/** As in `columns: seed W H`. */
const LABEL = /^[^,;|\t:]+:\s+(?=\S)/;
const DELIMITER = /[,;|\t]/;
/** A line is cut at the first of these that it has. */
const GAPS = [DELIMITER, /\s{2,}/, /\s/];
/** It ends as a sentence does, or has a number, a dash or an English joining word between spaces. */
const PROSE = /^[^.:]*[.:!?]$|(?:^|\s)(?:[\d-]+|and|by|for|from|in|of|on|the|to|with)(?:\s|$)/i;
const NAMED_NUMBER = /^\s*([^\s\d#,;:=]+)[\s,;:=]+\d+\s*$/;
const USE_A_HEADER = 'a header must name all of W, H and seed';

/** The titles and comments that were skipped since the last puzzle or header. */
export class Headings {
  #waiting: Heading[] = [];
  readonly #warnings: Warnings;

  constructor(warnings: Warnings) {
    this.#warnings = warnings;
  }

  add({ line: text, number }: LookAhead): void {
    if (this.#waiting.push({ text, number }) > 2 * MOST_HEADINGS) this.#waiting.splice(0, MOST_HEADINGS);
  }

  /** Warns of those that may matter to `next`, and refuses one that contradicts it. */
  judge(next: Row | { readonly kind: 'header' | 'fields' | 'document' }, isFirst: boolean): void {
    if (this.#waiting.length === 0) return;
    const headings = this.#waiting;
    this.#waiting = [];
    const lost = lostPuzzleIn(headings, next.kind);
    if (lost)
      this.#warn(lost, 'was skipped, but may start a puzzle; name its W, H and seed, or start these lines with #');
    if (next.kind !== 'row') return;
    for (const heading of headings) {
      const verdict = verdictOn(tidy(heading.text.slice(0, LONGEST_HEADING)), next, isFirst);
      if (verdict?.refusal) throw refusalOf(heading, verdict.refusal);
      if (!verdict) continue;
      const order = orderOf(next.header).join(', ');
      this.#warn(heading, `was skipped, and the order ${order} was assumed; to be sure, use a header with those names`);
    }
  }

  #warn({ text, number }: Heading, doubt: string): void {
    this.#warnings.add(() => `line ${number}: ${show(text)} ${doubt}`);
  }
}

/** A puzzle on three lines, with a name that is misspelt or missing, looks like titles. This finds its first line. */
function lostPuzzleIn(headings: readonly Heading[], next: string): Heading | undefined {
  const values = headings.filter(({ text }) => NAMED_NUMBER.test(tidy(text)));
  const known = new Set(values.flatMap(({ text }) => fieldsMentioned(text))).size;
  const [first] = values;
  if (first && known >= 2 && next === 'fields') {
    throw refusalOf(first, 'starts a puzzle that lacks one of W, H and seed; check how its names are spelt');
  }
  // Notes such as `Version: 2` are usual above a header, so there it takes both signs.
  const signs = [known >= 2, values.length >= 3];
  return (next === 'header' ? signs.every(Boolean) : signs.some(Boolean)) ? first : undefined;
}

/** Undefined if the line says nothing about the columns of `row`. A verdict with no refusal is a warning. */
function verdictOn(line: string, row: Row, isFirst: boolean): { readonly refusal?: string } | undefined {
  const isComment = COMMENT_MARK.test(line);
  const whole = line.replace(COMMENT_MARK, '').trimEnd();
  const afterLabel = whole.replace(LABEL, '');
  const text = cellsOf(afterLabel).length === 3 ? afterLabel : whole;
  const cells = cellsOf(text);
  const names = cells.map(nameOf);
  const order = orderOf(row.header);
  const known = names.filter((name) => name !== undefined);
  const misplaced = names.filter((name, at) => name && name.field !== order[at]).length;

  if (cells.length === 3 && new Set(known.map(({ field }) => field)).size === 3) {
    if (misplaced === 0) return undefined;
    const remedy = `${isComment ? 'remove the # to ' : ''}make it a header, with only the names, separated as the rows are`;
    return row.header === NO_HEADER ? { refusal: `names W, H and seed in another order; ${remedy}` } : {};
  }
  if (row.header !== NO_HEADER || !isFirst) return undefined;

  const delimiter = DELIMITER.exec(text)?.[0];
  const isCutLikeRow = delimiter !== undefined && row.text.includes(delimiter);
  const mentioned = fieldsMentioned(text);
  const isReordered = String(mentioned) !== String(order.filter((field) => mentioned.includes(field)));
  const isPlaced =
    cells.length === 3 && (isReordered || misplaced >= (isCutLikeRow && known.some(({ isExact }) => isExact) ? 1 : 2));
  if (!isComment && (isPlaced || isPartOfHeader(cells))) return { refusal: `looks like a header, and ${USE_A_HEADER}` };

  if (mentioned.length === 3 && !isReordered && !isCutLikeRow) return undefined;
  // Words between spaces are what any comment has.
  const isTitleOfNames =
    !isComment && (known.length >= 2 || (cells.length >= 3 && (known.length > 0 || !isProse(text))));
  return isReordered || isPlaced || isTitleOfNames || (isCutLikeRow && cells.length >= 3) ? {} : undefined;
}

function isProse(text: string): boolean {
  return !/[;|\t]|\s\s|,\S/.test(text.trim()) && PROSE.test(text);
}

/** `W,H` or `rows,columns,seed`. */
function isPartOfHeader(cells: readonly string[]): boolean {
  const isOwnName = (cell: string): boolean => SEEDED_NAMES.some((name) => name.toLowerCase() === cell.toLowerCase());
  return cells.length <= 3 && cells.filter(isOwnName).length >= (cells.length === 3 ? 1 : 2);
}

/** Without quotes, and without the empty cells at either end, unless one of three columns just has no name. */
function cellsOf(text: string): string[] {
  const cut = (part: string): string[] =>
    part.split(GAPS.find((gap) => gap.test(part)) ?? DELIMITER).map((cell) => cell.trim());
  const bare = text.replaceAll('"', '').replace(/^ +| +$/g, '');
  const cells = cut(bare);
  if (cells.length === 3 && cells.filter(Boolean).length === 2) return cells;
  return cut(bare.replace(/^[\s,;|]+|(?<![\s,;|])[\s,;|]+$/g, ''));
}

function orderOf({ columns }: Header): SeededName[] {
  const columnOf = (field: SeededName): number => columns[SEEDED_NAMES.indexOf(field)] ?? 0;
  return SEEDED_NAMES.toSorted((a, b) => columnOf(a) - columnOf(b));
}

function refusalOf({ text, number }: Heading, cause: string): InvalidRequest {
  return new InvalidRequest(`${show(text)} ${cause}`).at(`line ${number}`, text);
}
