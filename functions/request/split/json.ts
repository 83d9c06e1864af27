import { checkDeadline } from '../../contract/deadline.ts';
import { InvalidRequest, tooLarge } from '../../contract/errors.ts';
import { MAX_JSON_BRACKETS, MAX_STRING_BYTES } from '../../contract/limits.ts';
import { countOf, printable } from '../../util/text.ts';
import { normalize } from '../values/characters.ts';
import { findSyntaxError } from './json-syntax.ts';
import { type LookAhead, linesAfter, RARE_LINE_ENDS } from './lines.ts';

export const ONE_ON_EACH_LINE = 'JSON Lines needs one on each line, as jq -c writes them';
/**
 * Matches a key that is a number. V8 treats such a key as an array index: for `{"34":0}` it makes room for 35 values.
 * So 6 MB of such objects would take 250 MB. To prevent that, `parseJson` adds a space to these keys in a large
 * document.
 */
const INDEX_KEY = /"(?:\d|\\u003\d){2,10}(?="\s*:)/g;
const RARE_LINE_BREAKS = new RegExp(`[${RARE_LINE_ENDS}]`, 'g');
const NOT_PADDING = /[^\s`\u0085\u200b-\u200f\u2060\cZ]/;
const MARKDOWN_FENCES = /^```[a-z]* *$/gm;
/**
 * A text with more keys than this has its syntax checked before it is parsed. V8 is slow to parse so many different
 * keys, and that time would be wasted on invalid text.
 */
const MANY_KEYS = 10_000;

export type ParsedJson = { readonly document: unknown } | InvalidJson;

/**
 * The result for text that is not JSON. Finding the cause may mean reading the text again, so both members are
 * functions that do this work only when called.
 */
interface InvalidJson {
  readonly refusal: () => InvalidRequest;
  /** Returns the position of the error in the text. V8's own message does not always have one. */
  readonly findError: () => number;
}

export function parseJson(text: string): ParsedJson {
  const count = (char: string): number => (text.length > MANY_KEYS ? countOf(char, text) : 0);
  const brackets = count('[') + count('{');
  if (brackets > MAX_JSON_BRACKETS) {
    return {
      refusal: () => new InvalidRequest(`the JSON has too many lists and objects; the limit is ${MAX_JSON_BRACKETS}`),
      findError: () => 0,
    };
  }
  const keys = count(':');
  const needsMuchMemory = brackets + keys > MAX_JSON_BRACKETS / 2;
  const parse = (): Parsed => attempt(needsMuchMemory ? text.replace(INDEX_KEY, '$& ') : text);
  const errorAt = keys > MANY_KEYS ? findSyntaxError(text) : undefined;
  if (errorAt !== undefined) return { refusal: () => syntaxError(text, parse().error), findError: () => errorAt };
  const { document, error } = parse();
  return error
    ? { refusal: () => syntaxError(text, error), findError: () => findSyntaxError(text) ?? 0 }
    : { document };
}

interface Parsed {
  readonly document?: unknown;
  readonly error?: Error;
}

function attempt(text: string): Parsed {
  // Check the deadline first, because `JSON.parse` cannot be interrupted.
  checkDeadline(text.length);
  try {
    return { document: JSON.parse(text) };
  } catch (error) {
    return { error: error as Error };
  }
}

function syntaxError(text: string, error: Error | undefined): InvalidRequest {
  // Drop V8's line number. It counts from the start of the JSON, which need not be the start of the file.
  const message = String(error?.message).replace(/\(line \d+ (column \d+\))$/, '($1');
  const end = Number(/after JSON at position (\d+)/.exec(message)?.[1]);
  const hasSeveral = text[end] === '{' || text[end] === '[';
  const cause = hasSeveral ? `several documents follow one another; ${ONE_ON_EACH_LINE}` : printable(message);
  return new InvalidRequest(`the JSON is not valid: ${cause}`);
}

/** Returns the text from the current line to the end, normalized so that it can be parsed as one JSON document. */
export function restOfText(ahead: LookAhead): string {
  let { length } = ahead.line;
  for (const line of linesAfter(ahead)) {
    length += line.length;
    if (length > MAX_STRING_BYTES) throw tooLarge('the JSON document (JSON Lines may be longer)', MAX_STRING_BYTES);
  }
  return normalize(ahead.upTo(length)).replace(RARE_LINE_BREAKS, '\n').replace(MARKDOWN_FENCES, '');
}

/** Whether the current line is the last, apart from spaces, invisible characters and a closing Markdown fence. */
export function isLastLine(ahead: LookAhead): boolean {
  for (const line of linesAfter(ahead)) if (NOT_PADDING.test(line)) return false;
  return true;
}
