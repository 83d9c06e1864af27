import { tooLarge } from '../../contract/errors.ts';
import { MAX_STRING_BYTES } from '../../contract/limits.ts';
import { normalize } from '../values/characters.ts';
import { type LookAhead, linesAfter } from './lines.ts';

// A JSON document or a query is the whole request, so the reader must look at what follows its first line.

const RARE_LINE_ENDS = /[\v\f\u0085\u2028\u2029]\s*/g;
const NOT_PADDING = /[^\s`\u0085\u200b-\u200f\u2060\cZ]/;
const MARKDOWN_FENCES = /^```[a-z]* *$/gm;

/** The current line and all that follow it, tidied, as one text. */
export function restOfText(ahead: LookAhead): string {
  let { length } = ahead.line;
  for (const line of linesAfter(ahead)) {
    length += line.length;
    if (length > MAX_STRING_BYTES) throw tooLarge('the JSON document (JSON Lines may be longer)', MAX_STRING_BYTES);
  }
  return normalize(ahead.upTo(length)).replace(RARE_LINE_ENDS, '\n').replace(MARKDOWN_FENCES, '');
}

/** Only spaces, invisible characters and a closing Markdown fence follow. */
export function isLastLine(ahead: LookAhead): boolean {
  for (const line of linesAfter(ahead)) if (NOT_PADDING.test(line)) return false;
  return true;
}
