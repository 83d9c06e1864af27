import { halfWidth } from './characters.ts';
import { withoutComment } from './free-form.ts';
import { mentions } from './names.ts';

export type Pair = readonly [key: string, value: string];

/** Matches a query string, as a form's body is. */
const QUERY = /^[\w%.+()-]+=[^\s&]*&/;
const NAME_AND_SIGN = /(?<![^\s,;|&])([\p{L}_][\p{L}\p{N}_()-]{0,59}) *[=:]/u;

/** Returns the names and values in a line such as `W=9 H=10` or `Seed: 86`. Any other line has none. */
export function namedValuesIn(line: string): Pair[] {
  if (!/[=:＝：]/.test(line)) return [];
  const text = line.trim();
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
