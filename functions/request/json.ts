import { InvalidRequest } from '../contract/errors.ts';
import { MAX_JSON_BRACKETS } from '../contract/limits.ts';
import { countOf, printable } from '../util/text.ts';

export function parseJson(text: string): { document: unknown } | { error: InvalidRequest } {
  if (text.length > MAX_JSON_BRACKETS && countOf('[', text) + countOf('{', text) > MAX_JSON_BRACKETS) {
    return { error: new InvalidRequest(`the JSON has too many lists and objects; the limit is ${MAX_JSON_BRACKETS}`) };
  }
  try {
    return { document: JSON.parse(text) };
  } catch (error) {
    return { error: new InvalidRequest(`the JSON is not valid: ${printable((error as Error).message)}`) };
  }
}
