import { isAscii, quote } from '../../util/text.ts';
import { halfWidth, normalize } from './characters.ts';

// Which names mean W, H and seed. Whatever asks that of a header, a key or a skipped line asks here.

export const SEEDED_NAMES = ['W', 'H', 'seed'] as const;
export type SeededName = (typeof SEEDED_NAMES)[number];

/** The words for each field. Where a table has several of them, the earlier word wins. */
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

// Quick tests that spare most text the splitting. A test checks that each of the words above passes them.
const MAY_NAME_FIELD = /[hswxｈｓｗｘ]/i;
export const MAY_NAME_SEED: RegExp = /[sｓ][eｅ]{2}[dｄ]|[xｘ][(（_]?[0０]/i;

const CASE_CHANGE = /(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g;
const SUBSCRIPT = /(?<=x)[(_](?=0)/gi;
const PER_HOUR = /\/h\b/i;
const LONGEST_NAME = 60;

/** The words of a cell or a line, in lower case. `gridWidth`, `grid_width` and `**Grid width**` give the same two. */
export function wordsOf(text: string): string[] {
  return splitWords(plain(text));
}

function splitWords(plainText: string): string[] {
  const spaced = plainText.replace(SUBSCRIPT, '').replace(CASE_CHANGE, ' ');
  // U+FFFD stands for a letter that was lost on the way, as in `H\ufffdhe`.
  return spaced.toLowerCase().match(/[\p{L}\p{M}\p{N}\ufffd]+/gu) ?? [];
}

/** The fields that a text mentions, in the order of their first mention. */
export function fieldsMentioned(text: string): SeededName[] {
  return [...new Set(wordsOf(text).flatMap((word) => FIELD_OF_WORD.get(word) ?? []))];
}

export interface Name {
  readonly field: SeededName;
  /** It is one of the words above, with nothing around it. */
  readonly isExact: boolean;
  /** Of two names for one field, the lower rank wins: `W`, then `width`, `**W**`, `grid_width` and `grid_w`. */
  readonly rank: number;
}

/** What a cell names by being one of the words above. This needs no splitting, so it is quick. */
export function exactNameOf(cell: string): Name | undefined {
  return lookUp(plain(cell));
}

function lookUp(plainText: string): Name | undefined {
  const word = plainText.trim().toLowerCase();
  const field = FIELD_OF_WORD.get(word);
  return field && { field, isExact: true, rank: WORDS.indexOf(word) };
}

/** What a cell or a key names. One that holds a number, or mentions two fields, names nothing. */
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
  // Inside a longer name, a single letter may well be a unit, as in `time_h`.
  const looseness = words.length === 1 ? 0 : known.some(({ length }) => length > 1) ? 1 : 2;
  return { field, isExact: false, rank: WORDS.length + looseness };
}

/** For each of W, H and seed, the positions of its best names. More than one is a tie. */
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

/** The warning, if `x0` was chosen over a name such as `random_seed`. It is a common name for other things too. */
export function ambiguousSeedWarning(chosen: string, names: readonly string[]): string | undefined {
  const saysSeed = (name: string): boolean => /[sｓ][eｅ]{2}/i.test(name) && wordsOf(name).includes('seed');
  const other = saysSeed(chosen) ? undefined : names.find(saysSeed);
  return other && `${quote(chosen)} was read as the seed, and not ${quote(other)}; to be sure, call the right one seed`;
}

/** `Widht` or `Seeed`: no name, but a field's word with its letters swapped, or with one added, dropped or changed. */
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
