import { InvalidRequest, noPuzzle } from '../../contract/errors.ts';
import { MAX_BYTES } from '../../contract/limits.ts';
import { show } from '../../util/text.ts';
import type { Fields } from '../fields.ts';
import { parseJson } from '../json.ts';
import { decimalMarks } from './decimal-marks.ts';
import { decode } from './decode.ts';
import { entriesIn } from './entries.ts';
import { NO_HEADER } from './header.ts';
import { Lines } from './lines.ts';
import { Table } from './table.ts';

const MAY_BE_JSON = /^\s*["[{]/;

/**
 * Reads text with a puzzle on each line, and hands each to `add`, unchecked. O(input.length).
 * When the text is one JSON document or one query, it returns that instead.
 */
export function readText(input: Uint8Array | string, add: (fields: Fields) => void): { document: unknown } | undefined {
  const json = wholeAsJson(input);
  if (json) return json;
  for (const chunk of decode(input)) {
    if (!chunk.includes('\0')) continue;
    throw new InvalidRequest('the input is binary, or in an unknown encoding; save it as UTF-8 text, CSV or JSON');
  }

  const lines = new Lines(decode(input));
  const markUnder = decimalMarks(input);
  let table = new Table(NO_HEADER, markUnder);
  let isEmpty = true;
  try {
    for (const entry of entriesIn(lines)) {
      if (entry.kind === 'document') return entry;
      if (entry.kind === 'row' && entry.header !== table.header) table = new Table(entry.header, markUnder);
      add(entry.kind === 'row' ? table.read(entry) : entry.fields);
      isEmpty = false;
    }
  } catch (error) {
    throw error instanceof InvalidRequest ? error.at(`line ${lines.number}`, lines.current) : error;
  }
  if (isEmpty) throw noPuzzle(describe(new Lines(decode(input))));
  return undefined;
}

/** Tried before the text is tidied, which could change a string inside it. */
function wholeAsJson(input: Uint8Array | string): { document: unknown } | undefined {
  const [start = ''] = decode(input);
  const json = input.length <= MAX_BYTES && MAY_BE_JSON.test(start) && parseJson([...decode(input)].join(''));
  return json && 'document' in json ? json : undefined;
}

function describe(lines: Lines): string {
  return lines.isAtEnd() ? 'the input is empty' : `found ${show(lines.next()?.trim())}`;
}
