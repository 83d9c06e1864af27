import { type InvalidRequest, noPuzzle } from '../../contract/errors.ts';
import { type Limits, MAX_BYTES } from '../../contract/limits.ts';
import { countOf, quote } from '../../util/text.ts';
import { classify, type KnownRecords, scan } from '../classify/classify.ts';
import { fieldsOfNamedValues } from '../classify/named-values.ts';
import { isData, type TextRecord } from '../classify/record.ts';
import { RecordChecker } from '../classify/record-checker.ts';
import type { Header } from '../classify/row.ts';
import { decode, explainLostCharacters, refuseBinary, type Text } from '../decode/encodings.ts';
import type { EncodingFallback } from '../decode/windows-1252.ts';
import { parseJson } from '../split/json.ts';
import { Lines } from '../split/lines.ts';
import { type DecimalMarks, findDecimalMarks } from '../table/decimal-marks.ts';
import { fieldsOfRow } from '../table/row-fields.ts';
import { TotalsCheck } from '../table/totals.ts';
import { normalize } from '../values/characters.ts';
import { objectOfPairs, type Pair } from '../values/fields.ts';
import type { DecimalMark } from '../values/number.ts';
import type { Warnings } from '../values/warnings.ts';
import type { Entries, ReadEntry } from './entries.ts';
import { entryOf, JsonEntries, pairsInInvalidJson } from './json.ts';

const MAY_BE_JSON = /^\s*["[{]/;

/**
 * The entries of a text or of its bytes. This class runs the stages that decode, split and classify it.
 * O(input.length).
 */
export class TextEntries implements Entries {
  document: unknown;
  readonly fallback: EncodingFallback | undefined;
  readonly #input: Uint8Array | string;
  readonly #text: Text;
  readonly #limits: Limits;
  readonly #warnings: Warnings;
  /** The cursor, while lines are being read. */
  #lines: Lines | undefined;
  /** The record that is being read, if there is one. */
  #record: TextRecord | undefined;
  readonly #known: KnownRecords = new Map();
  #decimalMarks: DecimalMarks | undefined;

  constructor(input: Uint8Array | string, limits: Limits, warnings: Warnings) {
    this.#input = input;
    this.#text = decode(input);
    this.fallback = this.#text.fallback;
    this.#limits = limits;
    this.#warnings = warnings;
  }

  get location(): string {
    return `line ${this.#lines?.number}`;
  }

  *[Symbol.iterator](): Generator<ReadEntry, void> {
    this.document = this.#input.length > MAX_BYTES ? undefined : wholeAsJson(this.#text);
    if (this.document !== undefined) return;
    refuseBinary(this.#input, this.#text);

    this.#lines = new Lines(this.#text);
    const warn = (warning: string): void => this.#warnings.add(() => `${this.location}: ${warning}`);
    let totals = new TotalsCheck(warn);
    let isEmpty = true;
    for (const record of classify(this.#lines, { checker: new RecordChecker(this.#warnings), known: this.#known })) {
      this.#record = record;
      if (record.kind === 'header') totals = new TotalsCheck(warn);
      else if (record.kind === 'row')
        yield () => ({ fields: fieldsOfRow(record, totals, () => this.#decimalMark(record.header)), row: record });
      else if (record.kind === 'named')
        yield () => ({ fields: fieldsOfNamedValues(record), keys: record.pairs.map(([key]) => key) });
      else if (record.kind === 'json line') yield () => entryOf(record.value);
      else if (record.kind === 'json document') this.document = record.value;
      else if (record.kind === 'query') this.document = objectOfPairs(record.pairs);
      else if (record.kind === 'invalid' && !record.endsOnItsLine) throw record.refusal();
      else if (record.kind === 'invalid')
        yield () => {
          throw record.refusal();
        };
      this.#record = undefined;
      if (this.document !== undefined) return;
      if (isData(record)) isEmpty = false;
    }
    this.#lines = undefined;
    if (isEmpty) throw noPuzzle(describeStart(this.#text));
  }

  locate(error: InvalidRequest): InvalidRequest {
    // An error about an earlier line already has its location.
    if (error.line !== undefined) return error;
    const explained = explainLostCharacters(error, this.#input);
    const blamed = this.#record?.blame?.(error) ?? this.#lines;
    return blamed ? explained.at(`line ${blamed.number}`, blamed.line) : explained;
  }

  *pairs(): Generator<Pair, void> {
    for (const record of this.#secondPass()) {
      // Stop at the first header. Below it there are only cells, which have no keys.
      if (record.kind === 'header') return;
      if ('pairs' in record) yield* record.pairs;
      if ('value' in record) yield* new JsonEntries(record.value).pairs();
      if (record.kind === 'invalid') yield* pairsInInvalidJson(record.text);
    }
  }

  #secondPass(): Iterable<TextRecord> {
    return scan(this.#text, this.#limits.puzzles, this.#known);
  }

  #decimalMark({ line }: Header): DecimalMark | undefined {
    this.#decimalMarks ??= findDecimalMarks(this.#secondPass());
    return this.#decimalMarks.get(line);
  }
}

/**
 * Whether a text has a title or a comment. To find comments, it counts every `#`, and subtracts those in headers and
 * cells.
 */
export function hasTitlesOrComments(input: Uint8Array | string): boolean {
  const text = decode(input);
  let hashes = 0;
  for (const chunk of text) hashes += countOf('#', chunk);
  for (const record of classify(new Lines(text))) {
    if (record.kind === 'title') return true;
    if (record.kind === 'json document') break;
    if (record.kind === 'header') hashes -= countOf('#', record.header.names.join());
    if (record.kind === 'row') hashes -= countOf('#', record.cells.join());
  }
  return hashes > 0;
}

/**
 * Parses the whole text as JSON, if it is JSON. This is tried first, because normalizing the text could change the
 * strings inside it.
 */
function wholeAsJson(text: Text): unknown {
  const [start = ''] = text;
  if (!MAY_BE_JSON.test(start)) return undefined;
  const json = parseJson([...text].join(''));
  return 'document' in json ? json.document : undefined;
}

function describeStart(text: Text): string {
  const lines = new Lines(text);
  while (lines.advance()) {
    const line = normalize(lines.line).trim();
    if (line) return `found ${quote(line)}`;
  }
  return 'the input is empty';
}
