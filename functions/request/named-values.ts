import { MAX_ROW_LENGTH } from '../contract/limits.ts';
import { halfWidth, visible } from '../util/text.ts';
import { withoutComment } from './free-form.ts';
import { LINE_END, type Lines } from './lines.ts';
import { isWhole, mentions, type Pair } from './names.ts';

/** Matches a query string, as a form's body is. */
const QUERY = /^[\w%.+()-]+=[^\s&]*&/;
const NAME_AND_SIGN = /(?<![^\s,;|&])([\p{L}_][\p{L}\p{N}_()-]{0,59}) *[=:]/u;

/** Reads a puzzle such as `W=9 H=10 seed=86`, on one line or on up to three. Any other line gives no pairs. */
export function readNamedValues(lines: Lines): Pair[] {
  // If no name has a number, the line is a title such as `Seed: random`, or a header such as `W: H: seed:`.
  let pairs = /[=:＝：]\s*\+?[\d０-９]/.test(lines.text) ? pairsIn(lines.text) : [];
  for (let count = 1; pairs.length > 0 && count < 3 && !isWhole(pairs); count++) {
    const more = pairsIn(lines.ahead(lines.text.length + 2).split(LINE_END, 2)[1] ?? '');
    // A repeated name starts the next puzzle.
    const keys = new Set(pairs.map(([key]) => key));
    if (more.length === 0 || more.some(([key]) => keys.has(key))) break;
    pairs = pairs.concat(more);
    lines.next();
  }
  return pairs;
}

function pairsIn(line: string): Pair[] {
  if (line.length > MAX_ROW_LENGTH || !/[=:＝：]/.test(line)) return [];
  const text = visible(line).trim();
  const pairs = QUERY.test(text) ? [...new URLSearchParams(text)] : splitAtNames(halfWidth(withoutComment(text)));
  return pairs.some(([key]) => mentions(key).length > 0) ? pairs : [];
}

function splitAtNames(line: string): Pair[] {
  const [before, ...parts] = line.split(NAME_AND_SIGN);
  const pairs: Pair[] = [];
  for (let at = 0; !before && at < parts.length; at += 2) {
    const [key = '', value = ''] = parts.slice(at, at + 2);
    // A name with no value, such as `input:`, is only a label.
    if (value.trim() || mentions(key).length > 0) pairs.push([key, value.trim().replace(/ ?[,;|&]$/, '')]);
  }
  return pairs;
}
