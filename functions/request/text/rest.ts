import { tooLarge } from '../../contract/errors.ts';
import { MAX_STRING_BYTES } from '../../contract/limits.ts';
import type { Lines } from './lines.ts';
import { tidy } from './tidy.ts';

// A JSON document or a query is the whole request, so the reader must look at what follows its first line.

const RARE_LINE_ENDS = /[\v\f\u0085\u2028\u2029]\s*/g;
const NOT_PADDING = /[^\s`\u0085\u200b-\u200f\u2060\cZ]/;
const MARKDOWN_FENCES = /^```[a-z]* *$/gm;

/** The current line and all that follow it, tidied, as one text. */
export function restOfText(lines: Lines): string {
  return lines.peek(() => {
    while (lines.more() !== undefined) {
      if (lines.length > MAX_STRING_BYTES)
        throw tooLarge('the JSON document (JSON Lines may be longer)', MAX_STRING_BYTES);
    }
    return tidy(lines.current).replace(RARE_LINE_ENDS, '\n').replace(MARKDOWN_FENCES, '');
  });
}

/** Only spaces, invisible characters and a closing Markdown fence follow. */
export function isLastLine(lines: Lines): boolean {
  return lines.peek(() => {
    for (let more = lines.more(); more !== undefined; more = lines.more()) {
      if (NOT_PADDING.test(more)) return false;
    }
    return true;
  });
}
