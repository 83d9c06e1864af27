import { InvalidRequest } from '../../contract/errors.ts';
import { countOf } from '../../util/text.ts';
import { isLastLine, ONE_ON_EACH_LINE, parseJson, restOfText } from '../split/json.ts';
import { type Line, type LookAhead, lineAt } from '../split/lines.ts';
import { readHeader } from './header.ts';
import type { TextRecord } from './record.ts';
import { NO_HEADER } from './row.ts';

const ENDS_AS_JSON = /[}\]],?$/;
const ENDS_WITH_OPENING_BRACKET = /[{[]\s*$/;
const LONE_BRACKET = /^\s*[{[]\s*$/;

/**
 * Reads a line that starts with a bracket. The line is usually one item of JSON Lines, or the start of a JSON document
 * that takes up the rest of the text.
 */
export function readJson(line: string, ahead: LookAhead, noPuzzleYet: boolean): TextRecord {
  const json = parseJson(line);
  if ('document' in json)
    return { kind: noPuzzleYet && isLastLine(ahead) ? 'json document' : 'json line', value: json.document };
  // This may be a header whose first name starts with a bracket.
  const header = readHeader(ahead, NO_HEADER);
  if (header) return header;
  if (!noPuzzleYet) {
    const indented = (): InvalidRequest => new InvalidRequest('the JSON is indented', { advice: ONE_ON_EACH_LINE });
    const refusal = LONE_BRACKET.test(line) ? indented : json.refusal;
    return { kind: 'invalid', text: line, endsOnItsLine: ENDS_AS_JSON.test(line.trimEnd()), refusal };
  }

  const text = restOfText(ahead);
  const whole = parseJson(text);
  if ('document' in whole) return { kind: 'json document', value: whole.document };
  const errorAt = whole.findError();
  if (startsJsonLines(line, text, errorAt))
    return { kind: 'invalid', text: line, endsOnItsLine: true, refusal: json.refusal };
  // If the document is cut short, the error is past its end, so blame its last line.
  const blame = (): Line => lineAt(text, Math.min(errorAt, text.trimEnd().length - 1), ahead.number);
  return { kind: 'invalid', text, endsOnItsLine: false, refusal: whole.refusal, blame };
}

/**
 * Whether invalid JSON is JSON Lines with a broken first line, rather than one broken document. Three things must hold:
 * - The first line does not end with an opening bracket, as `[` or `{"puzzles": [` does.
 * - The syntax error is no later than the first token after the first line.
 * - The last line closes no more brackets than it opens.
 */
function startsJsonLines(firstLine: string, text: string, errorAt: number): boolean {
  if (ENDS_WITH_OPENING_BRACKET.test(firstLine) || text.slice(firstLine.length, errorAt).trim() !== '') return false;
  const { line: lastLine } = lineAt(text, text.trimEnd().length - 1);
  const count = (char: string): number => countOf(char, lastLine);
  return count('}') + count(']') <= count('{') + count('[');
}
