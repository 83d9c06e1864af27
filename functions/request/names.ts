import { checkDeadline } from '../contract/deadline.ts';
import { type InvalidRequest, invalid } from '../contract/errors.ts';
import { halfWidth, quote, visible } from '../util/text.ts';

// This file decides which names mean W, H and seed. One rule serves headers, JSON keys and named values.

export const SEEDED_NAMES = ['W', 'H', 'seed'] as const;
export type SeededName = (typeof SEEDED_NAMES)[number];

export type Pair = readonly [key: string, value: string];

/** The keys that have a meaning in JSON or in a query. */
const KEYS = [...SEEDED_NAMES, 'xTolls', 'yTolls', 'puzzles', 'store', 'runId', 'keepColumns'] as const;
export type Key = (typeof KEYS)[number];
const KEY_OF_TEXT = new Map(KEYS.map((key) => [key.toLowerCase(), key]));

const FIELD_OF_WORD = new Map<string, SeededName>([
  ['w', 'W'],
  ['width', 'W'],
  ['h', 'H'],
  ['height', 'H'],
  ['seed', 'seed'],
  ['x0', 'seed'],
]);
/** These words add nothing to a name: `grid_width` and `Height (roads)` are the width and the height. */
const IGNORED_WORDS = new Set(['grid', 'roads', 'random', 'rng', 'value']);
/** A quick test, which any text passes if it has a word of `FIELD_OF_WORD`. Splitting text into words is slow. */
const MAY_MENTION = /w|h|seed|x[(_]?0|[！-～\u00ad\u200b-\u200f\u2060]/i;
const LONGEST_NAME = 60;

/** If several names could mean the same field, the lowest rank wins. */
const RANK = { exact: 0, wholeWord: 1, withIgnoredWords: 2, withOwnWords: 3 };

interface Name {
  readonly column: number;
  readonly field: SeededName;
  /** The name's other words, such as `map` in `map_width`. */
  readonly ownWords: string;
  readonly rank: number;
}

/** Returns the known key that is spelt `text`, in any case. */
export function keyNamed(text: string): Key | undefined {
  return KEY_OF_TEXT.get(text.trim().toLowerCase());
}

/** Splits text into lower-case words. `gridWidth`, `grid_width` and `**Grid width**` all give `grid` and `width`. */
function wordsOf(text: string): string[] {
  const spaced = halfWidth(visible(text))
    .replace(/(?<=x)[(_](?=0)/gi, '')
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, ' ')
    .toLowerCase();
  // U+FFFD counts as a letter. It stands for one that could not be decoded, and `H\ufffdhe` must not give the word `h`.
  return spaced.match(/[\p{L}\p{M}\p{N}\ufffd]+/gu) ?? [];
}

/** Returns an entry for each word of a text: the field that the word names, or undefined. */
export function fieldsOfWords(text: string): (SeededName | undefined)[] {
  return wordsOf(text).map((word) => FIELD_OF_WORD.get(word));
}

/** Returns the fields that a text mentions. */
export function mentions(text: string): SeededName[] {
  const fields = MAY_MENTION.test(text) ? fieldsOfWords(text) : [];
  return SEEDED_NAMES.filter((field) => fields.includes(field));
}

/** Reads one name. A name that holds a number, or mentions two fields, names none. */
function nameOf(text: string, column: number): Name | undefined {
  const exact = SEEDED_NAMES.find((name) => name === keyNamed(text));
  if (exact) return { column, field: exact, ownWords: '', rank: RANK.exact };
  if (text.length > LONGEST_NAME || !MAY_MENTION.test(text)) return undefined;
  const words = wordsOf(text);
  const [field, another] = new Set(words.flatMap((word) => FIELD_OF_WORD.get(word) ?? []));
  if (!field || another || words.some((word) => /^\d+$/.test(word))) return undefined;
  const ownWords = words.filter((word) => !FIELD_OF_WORD.has(word) && !IGNORED_WORDS.has(word)).join(' ');
  const rank = ownWords ? RANK.withOwnWords : words.length > 1 ? RANK.withIgnoredWords : RANK.wholeWord;
  return { column, field, ownWords, rank };
}

/**
 * Returns the positions of W, H and seed among some names, with -1 for one that is missing. W and H must have the same
 * own words, as `map_width` and `map_height` do. The seed must have none, or those same ones. So `seed_cost` and a lone
 * `parcel_width` are the user's own. Throws if two names have an equal claim.
 */
export function findPuzzleColumns(texts: readonly string[]): number[] {
  checkDeadline(100 * texts.length);
  const names = texts.map(nameOf).filter((name) => name !== undefined);
  const known = new Set(names.map(({ field, ownWords }) => `${field} ${ownWords}`));
  const claims = (field: SeededName, fits: (ownWords: string) => boolean): Name[] =>
    names
      .filter((name) => name.field === field && (!name.ownWords || fits(name.ownWords)))
      .sort((a, b) => a.rank - b.rank);
  const widths = claims('W', (words) => known.has(`H ${words}`));
  const heights = claims('H', (words) => known.has(`W ${words}`));
  const seeds = claims('seed', (words) => words === widths[0]?.ownWords);

  // A second name for W or H is passed over only if both chosen names are plainer. So `h,width,height` is refused.
  // A second name for the seed is passed over only for `seed` itself, since `x0` may well be a coordinate.
  const pairRank = Math.max(widths[0]?.rank ?? 0, heights[0]?.rank ?? 0);
  const seedRank = seeds[0]?.rank === RANK.exact ? RANK.exact : Infinity;
  return [winner(widths, pairRank, texts), winner(heights, pairRank, texts), winner(seeds, seedRank, texts)];
}

function winner([best, rival]: readonly Name[], tieRank: number, texts: readonly string[]): number {
  if (!best || !rival || rival.rank > tieRank) return best?.column ?? -1;
  const { field } = best;
  const summary = `${field} is named twice, as ${quote(texts[best.column])} and ${quote(texts[rival.column])}`;
  throw invalid('header', summary, `call just one of them ${field}`, field);
}

/** Whether a query or a form holds a puzzle, or part of one. */
export function holdsPuzzle(pairs: readonly Pair[]): boolean {
  return pairs.some(([key]) => isPuzzleKey(keyNamed(key))) || isWhole(pairs);
}

/** Whether these pairs name all of W, H and seed. */
export function isWhole(pairs: readonly Pair[]): boolean {
  return !findPuzzleColumns([...new Set(pairs.map(([key]) => key))]).includes(-1);
}

export function isPuzzleKey(key: Key | undefined): boolean {
  return key === 'W' || key === 'H' || key === 'seed' || key === 'xTolls' || key === 'yTolls';
}

/** Converts a query, or named values, to an object. Throws if that would drop a value that has a meaning. */
export function objectOfPairs(pairs: readonly Pair[]): Record<string, string> {
  const object: Record<string, string> = Object.create(null);
  for (const [key, value] of pairs) {
    const earlier = object[key] ?? value;
    const field = earlier === value ? undefined : (keyNamed(key) ?? nameOf(key, 0)?.field);
    if (field) throw givenTwice(field, earlier, value);
    object[key] = value;
  }
  return object;
}

export function givenTwice(field: Key, first: unknown, second: unknown): InvalidRequest {
  return invalid(
    'shape',
    `${field} is given twice, as ${quote(first)} and ${quote(second)}`,
    'give it once, or rename your key',
    field,
  );
}
