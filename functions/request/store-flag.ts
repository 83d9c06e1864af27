import { EVENT_LIMITS } from '../contract/limits.ts';
import { asObject } from '../util/json-object.ts';
import { decode } from './decode/encodings.ts';
import { decompress } from './decode/gzip.ts';
import { parseJson } from './split/json.ts';
import { fieldNamed } from './values/fields.ts';

const STORE_IS_FALSE = /(?:"store"\s*:\s*"?|(?:^|[\s,;&|])store\s*[=:]\s*)false\b/i;
/** Enough for JSON inside a string, then a batch, its list and an item. */
const DEEPEST = 6;

/** Whether a request that was refused says `store: false`. Unlike the reader, this does not stop at a fault. */
export function forbidsStoring(input: unknown, depth = 0): boolean {
  if (depth > DEEPEST) return false;
  const inside = (value: unknown): boolean => forbidsStoring(value, depth + 1);
  if (typeof input === 'string' || input instanceof Uint8Array) {
    const text = textOf(input).trim();
    const json = parseJson(text);
    return 'document' in json ? inside(json.document) : STORE_IS_FALSE.test(text);
  }
  const isObject = (item: unknown): boolean => typeof item === 'object';
  if (Array.isArray(input)) return input.filter(isObject).some(inside);
  return Object.entries(asObject(input)).some(([key, value]) => {
    if (fieldNamed(key) === 'store') return value === false || (typeof value === 'string' && /^false$/i.test(value));
    return (fieldNamed(key) === 'puzzles' || key === 'Items' || key === 'BatchInput') && inside(value);
  });
}

function textOf(input: Uint8Array | string): string {
  try {
    return [...decode(decompress(input, EVENT_LIMITS))].join('');
  } catch {
    // Nothing can be read from it, and so no flag.
    return '';
  }
}
