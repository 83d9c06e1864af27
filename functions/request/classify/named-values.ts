import { InvalidRequest } from '../../contract/errors.ts';
import { quote } from '../../util/text.ts';
import { withoutComment } from '../split/free-form.ts';
import { LINE_END, type Line, type LookAhead } from '../split/lines.ts';
import { halfWidth, normalize } from '../values/characters.ts';
import { type Fields, fieldsOfPairs, isComplete, type Pair } from '../values/fields.ts';
import { exactNameOf, isMisspelt, nameOf } from '../values/names.ts';

export interface NamedValues {
  readonly kind: 'named';
  readonly pairs: readonly Pair[];
  /** False if the values lack one of W, H and seed, or if there is a mistyped line among them. */
  readonly isComplete: boolean;
  /** A line such as `sed: 86`, which stands where a value should be but gives none. */
  readonly mistyped: Line | undefined;
  readonly length: number;
  readonly blame: (error: InvalidRequest) => Line | undefined;
}

const HAS_SIGN = /[=:＝：]/;
const NAME_AND_SIGN = /(?<![^\s,;&|])([a-z]\w*(?:\(0\))?)\s*[=:]/i;
const SEPARATORS_AT_END = /[\s,;&|]+$/;
/** Matches `sed: 86` and `seed 86`, and captures the word. */
const WORD_AND_NUMBER = /^\s*([a-z]+)[\s=:]+\d[\d,.]*\s*$/i;
/** No line of named values is nearly this long. The limit bounds the work of the patterns above. */
const LONGEST = 500;
const MAX_LINES = 3;

/**
 * Reads `W=9 H=10 seed=86` or `W: 9, H: 10, seed: 86`, which may be spread over up to three lines. Returns undefined if
 * the line has another form. A mistyped line is read together with the rest of its puzzle, so that one typo gives one
 * error.
 */
export function readNamedValues(content: string, ahead: LookAhead): NamedValues | undefined {
  const pairs = pairsIn(content);
  if (pairs.length === 0 && !isMisspeltValue(content)) return undefined;
  const first = { line: ahead.line, number: ahead.number, pairs: [...pairs] };
  const lines = [first];
  let { length } = ahead.line;
  let mistyped = pairs.length === 0 ? first : undefined;
  let hasEnded = endsPuzzle(pairs);
  while (lines.length < MAX_LINES && !hasEnded) {
    const written = ahead.after(length) ?? '';
    const line = written.replace(LINE_END, '');
    // An empty line ends the puzzle.
    const next = LINE_END.test(line) ? '' : withoutComment(normalize(line));
    const more = pairsIn(next);
    if (more.length === 0 && !wordBeforeNumber(next)) break;
    // A repeated name starts the next puzzle.
    if (more.some(([key]) => pairs.some(([known]) => fieldOf(known) === fieldOf(key)))) break;
    lines.push({ line, number: first.number + lines.length, pairs: more });
    if (more.length === 0) mistyped ??= lines.at(-1);
    pairs.push(...more);
    length += written.length;
    hasEnded = endsPuzzle(pairs);
  }
  const blame = ({ field }: InvalidRequest): Line | undefined =>
    mistyped ?? lines.find((line) => line.pairs.some(([key]) => field && nameOf(key)?.field === field));
  return { kind: 'named', pairs, isComplete: !mistyped && hasEnded, mistyped, length, blame };
}

/** Returns the fields of a puzzle of named values, or throws if one of its lines is mistyped. */
export function fieldsOfNamedValues({ pairs, mistyped }: NamedValues): Fields {
  if (!mistyped) return fieldsOfPairs(pairs);
  const advice = 'check its spelling, and write it as in seed: 86';
  throw new InvalidRequest(`${quote(mistyped.line)} gives none of W, H and seed`, { advice });
}

function isMisspeltValue(line: string): boolean {
  const word = wordBeforeNumber(line);
  return word !== '' && isMisspelt(word);
}

function wordBeforeNumber(line: string): string {
  return line.length > LONGEST ? '' : (WORD_AND_NUMBER.exec(line)?.[1] ?? '');
}

function endsPuzzle(pairs: readonly Pair[]): boolean {
  try {
    return isComplete(fieldsOfPairs(pairs));
  } catch (error) {
    if (!(error instanceof InvalidRequest)) throw error;
    // A name is given twice. End the puzzle here, and let a later stage refuse it.
    return true;
  }
}

function pairsIn(line: string): Pair[] {
  if (line.length > LONGEST || !HAS_SIGN.test(line)) return [];
  const [before = '', ...parts] = halfWidth(line).split(NAME_AND_SIGN);
  const pairs = parts.flatMap((key, at): Pair[] =>
    at % 2 === 0 ? [[key, (parts[at + 1] ?? '').replace(SEPARATORS_AT_END, '').trim()]] : [],
  );
  return before.trim() === '' && pairs.some(([key]) => nameOf(key)) ? pairs : [];
}

function fieldOf(key: string): string {
  return exactNameOf(key)?.field ?? key;
}
