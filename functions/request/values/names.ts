import { isAscii, quote } from '../../util/text.ts';
import { halfWidth, normalize } from './characters.ts';

// This file decides which names mean W, H and seed. It is used for headers and JSON keys, and to check whether a
// skipped title or comment names a field.

export const SEEDED_NAMES = ['W', 'H', 'seed'] as const;
export type SeededName = (typeof SEEDED_NAMES)[number];

/**
 * The words that name each field. If two columns name the same field, such as `w` and `width`, the word listed first
 * wins.
 */
export const FIELD_OF_WORD: ReadonlyMap<string, SeededName> = new Map<string, SeededName>([
  ['w', 'W'],
  ['width', 'W'],
  ['h', 'H'],
  ['height', 'H'],
  ['seed', 'seed'],
  ['x(0)', 'seed'],
  ['x0', 'seed'],
]);
const WORDS = [...FIELD_OF_WORD.keys()];

// These quick tests save splitting most text into words. Every word above must match `MAY_NAME_FIELD`, and every word
// for the seed must also match `MAY_NAME_SEED`.
const MAY_NAME_FIELD = /[hswxｈｓｗｘ]/i;
export const MAY_NAME_SEED: RegExp = /[sｓ][eｅ]{2}[dｄ]|[xｘ][(（_]?[0０]/i;

const CASE_CHANGE = /(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g;
const SUBSCRIPT = /(?<=x)[(_](?=0)/gi;
/** Matches a unit such as `km/h`, whose `h` does not mean height. */
const PER_HOUR = /\/h\b/i;
const LONGEST_NAME = 60;

/** Splits text into lower-case words. `gridWidth`, `grid_width` and `**Grid width**` all give `grid` and `width`. */
export function wordsOf(text: string): string[] {
  return splitWords(plain(text));
}

function splitWords(plainText: string): string[] {
  const spaced = plainText.replace(SUBSCRIPT, '').replace(CASE_CHANGE, ' ');
  // Count U+FFFD as a letter. It stands for one that was lost in decoding, as in `H\ufffdhe`, which must not give the
  // word `h`.
  return spaced.toLowerCase().match(/[\p{L}\p{M}\p{N}\ufffd]+/gu) ?? [];
}

/** The fields that a text mentions, in the order of their first mention. */
export function fieldsMentioned(text: string): SeededName[] {
  return [...new Set(wordsOf(text).flatMap((word) => FIELD_OF_WORD.get(word) ?? []))];
}

export interface Name {
  readonly field: SeededName;
  /** True if the name is just one of the words in `FIELD_OF_WORD`, with nothing around it. */
  readonly isExact: boolean;
  /**
   * If two names mean the same field, the lower rank wins. From best to worst: `W`, `width`, `**W**`, `grid_width`,
   * `grid_w`.
   */
  readonly rank: number;
}

/**
 * Returns the field that a cell names, if the cell is exactly one of the known words. This is quicker than `nameOf`.
 */
export function exactNameOf(cell: string): Name | undefined {
  return lookUp(plain(cell));
}

function lookUp(plainText: string): Name | undefined {
  const word = plainText.trim().toLowerCase();
  const field = FIELD_OF_WORD.get(word);
  return field && { field, isExact: true, rank: WORDS.indexOf(word) };
}

/** Returns the field that a cell or a key names. A name that holds a number, or mentions two fields, names none. */
export function nameOf(cell: string): Name | undefined {
  if (!MAY_NAME_FIELD.test(cell)) return undefined;
  const text = plain(cell);
  const exact = lookUp(text);
  if (exact || cell.length > LONGEST_NAME || PER_HOUR.test(cell)) return exact;
  const words = splitWords(text);
  const known = words.filter((word) => FIELD_OF_WORD.has(word));
  const field = FIELD_OF_WORD.get(known[0] ?? '');
  if (!field || known.some((word) => FIELD_OF_WORD.get(word) !== field)) return undefined;
  if (words.some((word) => /^\d+$/.test(word))) return undefined;
  // Rank a single letter inside a longer name lowest. It may well be a unit, as in `time_h`.
  const looseness = words.length === 1 ? 0 : known.some(({ length }) => length > 1) ? 1 : 2;
  return { field, isExact: false, rank: WORDS.length + looseness };
}

/** Returns, for each of W, H and seed, the positions of its best-ranked names. More than one position means a tie. */
export function bestNames(names: readonly (Name | undefined)[]): number[][] {
  return SEEDED_NAMES.map((field) => {
    let best = { rank: Infinity, positions: [] as number[] };
    names.forEach((name, at) => {
      if (name?.field !== field || name.rank > best.rank) return;
      if (name.rank < best.rank) best = { rank: name.rank, positions: [] };
      best.positions.push(at);
    });
    return best.positions;
  });
}

/**
 * Returns a warning if `x0` was chosen as the seed over a name such as `random_seed`. `x0` often means something else.
 */
export function ambiguousSeedWarning(chosen: string, names: readonly string[]): string | undefined {
  const saysSeed = (name: string): boolean => /[sｓ][eｅ]{2}/i.test(name) && wordsOf(name).includes('seed');
  const other = saysSeed(chosen) ? undefined : names.find(saysSeed);
  return other && `${quote(chosen)} was read as the seed, and not ${quote(other)}; to be sure, call the right one seed`;
}

/**
 * Whether a name is a misspelling of a field's word, such as `Widht` or `Seeed`. Its letters may be in another order,
 * and one may be added, dropped or changed.
 */
export function isMisspelt(name: string): boolean {
  const isNear = (word: string): boolean => {
    const extra = [...word].reduce((rest, letter) => rest.replace(letter, ''), name.toLowerCase());
    return extra.length <= 1 && name.length - extra.length >= word.length - 1;
  };
  return !nameOf(name) && WORDS.some((word) => word.length > 2 && isNear(word));
}

function plain(text: string): string {
  return isAscii(text) ? text : halfWidth(normalize(text));
}
