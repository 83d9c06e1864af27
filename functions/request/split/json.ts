import { InvalidRequest } from '../../contract/errors.ts';
import { MAX_JSON_BRACKETS } from '../../contract/limits.ts';
import { countOf, printable } from '../../util/text.ts';

export const ONE_ON_EACH_LINE = 'JSON Lines needs one on each line, as jq -c writes them';

export function parseJson(text: string): { document: unknown } | { error: InvalidRequest } {
  if (text.length > MAX_JSON_BRACKETS && countOf('[', text) + countOf('{', text) > MAX_JSON_BRACKETS) {
    return { error: new InvalidRequest(`the JSON has too many lists and objects; the limit is ${MAX_JSON_BRACKETS}`) };
  }
  try {
    return { document: JSON.parse(text) };
  } catch (error) {
    const { message } = error as Error;
    const end = Number(/after JSON at position (\d+)/.exec(message)?.[1]);
    const hasSeveral = text[end] === '{' || text[end] === '[';
    const cause = hasSeveral ? `several documents follow one another; ${ONE_ON_EACH_LINE}` : printable(message);
    return { error: new InvalidRequest(`the JSON is not valid: ${cause}`) };
  }
}
