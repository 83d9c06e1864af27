import { InvalidRequest } from '../../contract/errors.ts';
import { MAX_BYTES, MAX_TITLES_AND_HEADERS, TITLE_LINE_LENGTH } from '../../contract/limits.ts';
import { quote } from '../../util/text.ts';
import { type Dialect, hasOddQuotes, readRecordAhead } from '../split/csv.ts';
import { splitFreeForm, splitPlainNumbers, withoutComment } from '../split/free-form.ts';
import { isLastLine } from '../split/json.ts';
import { LINE_END, Lines, type LookAhead } from '../split/lines.ts';
import { halfWidth, normalize } from '../values/characters.ts';
import { readHeader } from './header.ts';
import { readJson } from './json-record.ts';
import { type NamedValues, readNamedValues } from './named-values.ts';
import { isData, type TextRecord } from './record.ts';
import type { RecordChecker } from './record-checker.ts';
import { endsOnlyAtNewline, type Header, holdsPuzzle, NO_HEADER, refuseRowsInsideQuotes } from './row.ts';
import { isBlank, isComment, isPlainlySkipped, isTitle } from './skipped-lines.ts';

/**
 * A second pass over the text looks for each table's decimal mark. It gives up after this many empty rows and comments,
 * since reading millions could run up a bill. The figure is the number of rows in an Excel sheet.
 */
const MAX_SKIPPED_IN_SCAN = 1_048_576;
const STARTS_AS_JSON = /^\s*[{[]/;
/** Matches a query string: one `key=value`, or several joined by `&`. */
const QUERY = /^\s*[\w%.+-]+=(?:[^=]*$|.*&)/;

/**
 * A cache of records, by the number of their first line. Headers and JSON are slow to classify, so a second pass reuses
 * them.
 */
export type KnownRecords = Map<number, TextRecord>;

interface Options {
  readonly checker?: RecordChecker;
  /**
   * A cache that `classify` both reads and fills. It holds every record except rows. Caching stops after 6 MB of text,
   * which only the CLI's input can exceed.
   */
  readonly known?: KnownRecords;
  readonly maxSkipped?: number;
}

/**
 * Goes through the lines, and yields each record with its kind. While the caller handles a record, the cursor `lines`
 * stays on that record's first line. Only this function moves the cursor.
 * Lines that pass `isPlainlySkipped` (empty rows and most comments) are not yielded, since a file may hold millions.
 * The loop stops after `maxSkipped` such lines.
 */
export function* classify(
  lines: Lines,
  { checker, known, maxSkipped = Infinity }: Options = {},
): Generator<TextRecord, void> {
  let charactersRead = 0;
  let header = NO_HEADER;
  let puzzles = 0;
  let titlesAndHeaders = 0;
  let skipped = 0;
  for (let length = 0; skipped <= maxSkipped && lines.advance(length); ) {
    length = lines.line.length;
    if (isPlainlySkipped(lines.line, header)) {
      if (lines.line.includes('#')) checker?.checkComment(lines, header, puzzles === 0);
      skipped++;
      continue;
    }
    const record = known?.get(lines.number) ?? classifyLine(lines, header, puzzles === 0);
    length = record.length ?? length;
    charactersRead += length;
    if (record.kind !== 'row' && charactersRead <= MAX_BYTES) known?.set(lines.number, record);
    if (!isData(record)) titlesAndHeaders += Math.ceil(length / TITLE_LINE_LENGTH);
    if (titlesAndHeaders > MAX_TITLES_AND_HEADERS + puzzles) throw tooManyTitles();
    checker?.check(record, lines, header, puzzles === 0);
    if (isData(record)) puzzles++;
    if (record.kind === 'header') {
      header = record.header;
      lines.endsOnlyAtNewline = endsOnlyAtNewline(header, lines, length);
    }
    yield record;
  }
}

/**
 * Makes a second pass over a text, and stops after `maxPuzzles` puzzles. The pass also stops, without throwing, at a
 * line that `classify` refuses, because the first pass reports that error.
 */
export function* scan(text: Iterable<string>, maxPuzzles: number, known: KnownRecords): Generator<TextRecord, void> {
  let puzzles = 0;
  try {
    for (const record of classify(new Lines(text), { known, maxSkipped: MAX_SKIPPED_IN_SCAN })) {
      if (isData(record)) puzzles++;
      if (puzzles > maxPuzzles) return;
      yield record;
    }
  } catch (error) {
    if (!(error instanceof InvalidRequest)) throw error;
  }
}

function tooManyTitles(): InvalidRequest {
  const limit = `${MAX_TITLES_AND_HEADERS} lines of ${TITLE_LINE_LENGTH} characters, plus one for each puzzle`;
  return new InvalidRequest(`too many titles and headers; the limit is ${limit}`);
}

function classifyLine(ahead: LookAhead, header: Header, noPuzzleYet: boolean): TextRecord {
  const numbers = header.names.length === 3 && splitPlainNumbers(ahead.line);
  if (numbers) return { kind: 'row', header, text: ahead.line, cells: numbers, isFreeForm: true };
  const commented = ahead.line.includes('#') && isComment(normalize(ahead.line), header);
  if (commented === 'maybe') return commentOrRow(normalize(ahead.line));
  // The line looks like a comment, but may be a header whose first name starts with `#`.
  if (commented) return readHeader(ahead, header) ?? { kind: 'comment' };
  if (header.dialect) return classifyCsvRecord(ahead, header.dialect, header, noPuzzleYet);
  return classifyFreeForm(normalize(ahead.line), ahead, header, noPuzzleYet);
}

function commentOrRow(text: string): TextRecord {
  const advice = 'remove the line, or put its first cell in quotes';
  const refusal = (): InvalidRequest => new InvalidRequest(`${quote(text)} could be a comment or a row`, { advice });
  return { kind: 'invalid', text, endsOnItsLine: !hasOddQuotes(text), refusal };
}

/**
 * Classifies a record under a header that has a delimiter. The record is split into cells first, so that text inside
 * quotes is always data.
 */
function classifyCsvRecord(ahead: LookAhead, dialect: Dialect, header: Header, noPuzzleYet: boolean): TextRecord {
  const { cells, error, length } = readRecordAhead(ahead, dialect, MAX_BYTES);
  const text = ahead.upTo(length);
  const isOneLine = length === ahead.line.length;
  if (error || !holdsPuzzle(cells, header)) {
    if (!error && isBlank(normalize(text))) return { kind: 'blank', length };
    const nextTable = readHeader(ahead, header);
    if (nextTable) return nextTable;
    if (error) throw new InvalidRequest(error);
    if (isOneLine && !text.includes(dialect.delimiter)) return readFreeFormRow(normalize(text), header, noPuzzleYet);
  }
  if (text.includes('"') && LINE_END.test(text)) refuseRowsInsideQuotes(cells, header);
  return { kind: 'row', header, text, cells, isFreeForm: false, length };
}

/**
 * Classifies a line that has no CSV header above it. JSON, a query and named values are accepted only if there is no
 * header at all.
 */
function classifyFreeForm(line: string, ahead: LookAhead, header: Header, noPuzzleYet: boolean): TextRecord {
  if (header === NO_HEADER && STARTS_AS_JSON.test(line)) return readJson(line, ahead, noPuzzleYet);
  if (header === NO_HEADER && noPuzzleYet && QUERY.test(line) && isLastLine(ahead)) {
    return { kind: 'query', pairs: [...new URLSearchParams(line.trim())] };
  }
  const named = header === NO_HEADER ? readNamedValues(withoutComment(line), ahead) : undefined;
  if (named?.isComplete) return named;
  return (
    readHeader(ahead, header) ?? (isBlank(line) ? { kind: 'blank' } : readFreeFormRow(line, header, noPuzzleYet, named))
  );
}

/**
 * Reads a free-form line that is not a header. Above the first puzzle, the line may be a title. Otherwise the result is
 * `named` (an incomplete puzzle of named values) if the caller passed it, or else a row of values.
 */
function readFreeFormRow(line: string, header: Header, noPuzzleYet: boolean, named?: NamedValues): TextRecord {
  const content = withoutComment(line);
  if (noPuzzleYet && isTitle(content)) return { kind: 'title' };
  if (named) return named;
  // Convert full-width characters to ASCII, so that a full-width comma separates values. Do not do so if the table has
  // columns besides W, H and seed, because the text in those columns may hold such commas.
  const values = splitFreeForm(header.names.length === 3 ? halfWidth(content) : content);
  // If there is only one value, split it again. A whole line may have been pasted into one cell of a spreadsheet.
  const cells = values.length === 1 ? splitFreeForm(values.join()) : values;
  return { kind: 'row', header, text: line, cells, isFreeForm: true };
}
