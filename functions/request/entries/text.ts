import { InvalidRequest, noPuzzle } from '../../contract/errors.ts';
import { MAX_BYTES } from '../../contract/limits.ts';
import { quote } from '../../util/text.ts';
import { entriesIn } from '../classify/classify.ts';
import { Doubts } from '../classify/guesses.ts';
import { NO_HEADER } from '../classify/row.ts';
import { decode } from '../decode/encodings.ts';
import { parseJson } from '../split/json.ts';
import { Lines } from '../split/lines.ts';
import { decimalMarks } from '../table/decimal-marks.ts';
import { Table } from '../table/table.ts';
import { normalize } from '../values/characters.ts';
import type { Check } from '../values/check.ts';
import type { Warnings } from '../values/warnings.ts';

// bytes -> text (decode.ts) -> records (lines.ts, csv.ts) -> their meaning (entries.ts) -> fields (table.ts)

const MAY_BE_JSON = /^\s*["[{]/;

export const NOT_UTF8: string =
  'the text is not UTF-8, so some of its characters were lost on the way; ' +
  'send it as a file (curl -F file=@name) or as application/octet-stream';

/**
 * Yields what `check` makes of each puzzle in the text, and adds the line's number to any refusal. O(input.length).
 * When the whole text is one JSON document or one query, it yields nothing and returns that.
 */
export function* readText<T>(
  input: Uint8Array | string,
  maxPuzzles: number,
  warnings: Warnings,
  check: Check<T>,
): Generator<T, { document: unknown } | undefined> {
  const json = wholeAsJson(input);
  if (json) return json;
  refuseBinary(input);

  const lines = new Lines(decode(input));
  const markUnder = decimalMarks(input, maxPuzzles);
  let table = new Table(NO_HEADER, markUnder);
  const place = (): string => `line ${lines.number}`;
  let isEmpty = true;
  try {
    for (const entry of entriesIn(lines, new Doubts(warnings))) {
      if (entry.kind === 'document') return entry;
      if (entry.kind === 'row' && entry.header !== table.header) table = new Table(entry.header, markUnder);
      yield entry.kind === 'row' ? check(table.read(entry), place, entry) : check(entry.fields, place);
      isEmpty = false;
    }
  } catch (error) {
    // A refusal of an earlier line already says which.
    if (!(error instanceof InvalidRequest) || error.line !== undefined) throw error;
    throw explainLostCharacters(error, input).at(place(), lines.line);
  }
  if (isEmpty) throw explainLostCharacters(noPuzzle(describeStart(input)), input);
  return undefined;
}

/** Tried before the text is tidied, which could change a string inside it. */
function wholeAsJson(input: Uint8Array | string): { document: unknown } | undefined {
  const [start = ''] = decode(input);
  const json = input.length <= MAX_BYTES && MAY_BE_JSON.test(start) && parseJson([...decode(input)].join(''));
  return json && 'document' in json ? json : undefined;
}

function refuseBinary(input: Uint8Array | string): void {
  for (const chunk of decode(input)) {
    if (!chunk.includes('\0')) continue;
    throw new InvalidRequest('the input is binary, or in an unknown encoding; save it as UTF-8 text, CSV or JSON');
  }
}

/** API Gateway reads a body with a text content type as UTF-8, and puts U+FFFD in place of each byte that is not. */
function explainLostCharacters(error: InvalidRequest, input: Uint8Array | string): InvalidRequest {
  if (typeof input !== 'string' || !error.message.includes('\ufffd')) return error;
  return new InvalidRequest(`${error.message.split('; ')[0]}; ${NOT_UTF8}`, error);
}

function describeStart(input: Uint8Array | string): string {
  const lines = new Lines(decode(input));
  while (lines.advance()) {
    const text = normalize(lines.line).trim();
    if (text) return `found ${quote(text)}`;
  }
  return 'the input is empty';
}
