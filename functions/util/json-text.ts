import { checkDeadline } from '../contract/deadline.ts';
import { type InvalidRequest, invalid } from '../contract/errors.ts';
import { MAX_JSON_BRACKETS } from '../contract/limits.ts';
import { NUMBER_MARK } from './json-object.ts';
import { countOf, printable, quote, visible } from './text.ts';

const MARK_IN_JSON = JSON.stringify(NUMBER_MARK).slice(0, -1);
const MARKED_IN_JSON = /"\\u0000number\\u0000([\d.eE+-]+)"/g;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
/** Matches an escape, a quote, a number that may not survive parsing, or a run of characters that may be invisible. */
const TOKEN = /\\.|"|(?<![\w.+-])-?(?:\d+[.eE]|\d{16})[\w.+-]*(?!\s*:|[\w.+-])|[^\t\n\r -~]+/g;
/** Most JSON matches none of these, and needs no change. V8 finds 16 `\d`s in a row far sooner than `\d{16}`. */
const NEEDS_CHANGES = [/\d[.eE]/, new RegExp('\\d'.repeat(16)), /[^\t\n\r -~]/];

export type ParsedJson =
  | { readonly value: unknown; readonly error?: undefined }
  | { readonly error: InvalidRequest; readonly linesBefore: number };

/** Parses JSON, and keeps every digit of its numbers. Invisible characters between its values are ignored. */
export function parseJson(written: string): ParsedJson {
  // Check the deadline first, because `JSON.parse` cannot be interrupted.
  checkDeadline(written.length);
  if (written.length > MAX_JSON_BRACKETS && countOf('[', written) + countOf('{', written) > MAX_JSON_BRACKETS) {
    const summary = `the JSON has too many lists and objects; the limit is ${MAX_JSON_BRACKETS}`;
    return { error: invalid('limit', summary, 'write JSON Lines'), linesBefore: 0 };
  }
  const text = NEEDS_CHANGES.some((pattern) => pattern.test(written)) ? prepare(written) : written;
  try {
    return { value: JSON.parse(text) };
  } catch (error) {
    return syntaxError(text, (error as Error).message);
  }
}

function prepare(text: string): string {
  let isInString = false;
  return text.replace(TOKEN, (token) => {
    if (token === '"') isInString = !isInString;
    if (isInString) return token;
    const survives = String(Number(token)) === token && Math.abs(Number(token)) <= Number.MAX_SAFE_INTEGER;
    return NUMBER.test(token) && !survives ? `${MARK_IN_JSON}${token}"` : visible(token);
  });
}

/** Turns a value from `parseJson` back into JSON text. Like `JSON.stringify`, it throws if that is nested too deeply. */
export function stringifyJson(value: unknown): string {
  return JSON.stringify(value ?? null).replace(MARKED_IN_JSON, '$1');
}

/** Words the error, and finds its line. V8's message has a position, or else ten characters from either side. */
function syntaxError(text: string, message: string): ParsedJson {
  const [, cause = message, position] = /^(.*?)(?: in JSON)? at position (\d+)/.exec(message) ?? [];
  const [, token, cut, excerpt = ''] = /^Unexpected token '(.+?)', (\.{3})?"(.*)"/s.exec(message) ?? [];
  const tokenAt = token && (cut ? text.indexOf(excerpt) + 10 : text.indexOf(token));
  const at = Math.min(Number(position ?? tokenAt ?? Infinity), text.trimEnd().length);
  const lines = text
    .slice(0, at)
    .replace(MARKED_IN_JSON, '$1')
    .split(/\r\n?|\n/);
  const found = token && `${quote(/^\w{1,12}/.exec(text.slice(at))?.[0] ?? token)} is unexpected`;
  const [summary, advice] =
    cause.endsWith('after JSON') && /[{[]/.test(text.charAt(at))
      ? ['another document follows', 'put them in a list, or write JSON Lines, with one on each line']
      : [found ?? printable(cause), 'check the value, and the commas, quotes and brackets around it'];
  const where = `the JSON is not valid at column ${Number(lines.at(-1)?.length) + 1}`;
  return {
    error: invalid('syntax', `${where}: ${summary}`, advice),
    linesBefore: lines.length - 1,
  };
}
