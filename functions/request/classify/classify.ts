import { InvalidRequest } from '../../contract/errors.ts';
import { MAX_BYTES, MAX_TITLES_AND_HEADERS, TITLE_LINE_LENGTH } from '../../contract/limits.ts';
import { type Dialect, readRecordAhead } from '../split/csv.ts';
import { splitFreeForm, splitPlainNumbers, withoutComment } from '../split/free-form.ts';
import { ONE_ON_EACH_LINE, parseJson } from '../split/json.ts';
import { LINE_END, type Lines, type LookAhead } from '../split/lines.ts';
import { isLastLine, restOfText } from '../split/rest.ts';
import { normalize } from '../values/characters.ts';
import { type Fields, fieldsOfItem, fieldsOfQuery, isComplete } from '../values/fields.ts';
import { halfWidth } from '../values/number.ts';
import type { Doubts } from './guesses.ts';
import { type HeaderLines, readHeader } from './header.ts';
import { readNamedValues } from './named-values.ts';
import { type Header, holdsPuzzle, NO_HEADER, type Row, refuseRowsInsideQuotes } from './row.ts';
import { isBlank, isComment, isPlainlySkipped, isTitle } from './skipped-lines.ts';

/** A part of the text that holds a puzzle or, as a document, the whole request. */
export type Entry =
  | Row
  | { readonly kind: 'fields'; readonly fields: Fields }
  | { readonly kind: 'document'; readonly document: unknown };

type Skipped = { readonly kind: 'blank' | 'comment' | 'title' };

/** `length` is the number of characters that it takes, where that can be more than the current line. */
type Meaning = (Entry | HeaderLines | Skipped) & { readonly length?: number };

/** A quote that is still open after this many characters counts as never closed. */
const LONGEST_RECORD = MAX_BYTES;
const BLANK: Meaning = { kind: 'blank' };
const COMMENT: Meaning = { kind: 'comment' };
const TITLE: Meaning = { kind: 'title' };
const STARTS_AS_JSON = /^\s*[{[]/;
/** One `key=value`, or several joined by `&`. */
const QUERY = /^\s*[\w%.+-]+=(?:[^=]*$|.*&)/;

/**
 * Decides what each record is, and yields those that hold puzzles. This is the one loop that moves the cursor.
 * It stops early only after more than `maxSkipped` empty rows and plain comments.
 */
export function* entriesIn(
  lines: Lines,
  doubts?: Doubts,
  maxSkipped = Number.POSITIVE_INFINITY,
): Generator<Entry, void> {
  let header = NO_HEADER;
  let entries = 0;
  let skipped = 0;
  let headings = 0;
  for (let length = 0; skipped <= maxSkipped && lines.advance(length); ) {
    length = lines.line.length;
    if (isPlainlySkipped(lines.line, header)) {
      if (lines.line.includes('#')) doubts?.sawComment(lines, header, entries === 0);
      skipped++;
      continue;
    }
    const meaning = classifyLine(lines, header, entries === 0);
    length = meaning.length ?? length;
    if (meaning.kind === 'row' || meaning.kind === 'fields' || meaning.kind === 'document') {
      doubts?.sawNext(meaning, lines, entries === 0);
      entries++;
      yield meaning;
      continue;
    }
    headings += Math.ceil(length / TITLE_LINE_LENGTH);
    if (headings > MAX_TITLES_AND_HEADERS + entries) throw tooManyHeadings();
    if (meaning.kind === 'comment') doubts?.sawComment(lines, header, true);
    if (meaning.kind === 'title') doubts?.sawTitle(lines);
    if (meaning.kind === 'header') {
      doubts?.sawNext(meaning, lines, entries === 0);
      ({ header } = meaning);
      // A table's free text may hold rare line breaks, unless the file ends its lines with them.
      const hasFreeText = header.dialect !== undefined && header.names.length > 3;
      lines.endsOnlyAtNewline = hasFreeText && /^[\r\n]/.test(lines.after(length) ?? '');
    }
  }
}

function tooManyHeadings(): InvalidRequest {
  const limit = `${MAX_TITLES_AND_HEADERS} lines of ${TITLE_LINE_LENGTH} characters, plus one for each puzzle`;
  return new InvalidRequest(`too many titles and headers; the limit is ${limit}`);
}

function classifyLine(ahead: LookAhead, header: Header, isFirst: boolean): Meaning {
  const plain = header.names.length === 3 && splitPlainNumbers(ahead.line);
  if (plain) return { kind: 'row', header, text: ahead.line, cells: plain, isFreeForm: true };
  const line = normalize(ahead.line);
  // A header's first name may start with `#`.
  if (isComment(line, header)) return readHeader(ahead, header) ?? COMMENT;
  if (header.dialect) return classifyCsvRecord(ahead, header.dialect, header, isFirst);
  return classifyFreeForm(line, ahead, header, isFirst);
}

/** Under a header with a delimiter, the record is split first. What is inside its quotes is data. */
function classifyCsvRecord(ahead: LookAhead, dialect: Dialect, header: Header, isFirst: boolean): Meaning {
  const { cells, fault, length } = readRecordAhead(ahead, dialect, LONGEST_RECORD);
  const text = ahead.upTo(length);
  const isOneLine = length === ahead.line.length;
  if (fault || !holdsPuzzle(cells, header)) {
    if (!fault && isBlank(normalize(text))) return { kind: 'blank', length };
    const nextTable = readHeader(ahead, header);
    if (nextTable) return nextTable;
    if (fault) throw new InvalidRequest(fault);
    if (isOneLine && !text.includes(dialect.delimiter)) return readFreeFormPuzzle(normalize(text), header, isFirst);
  }
  if (LINE_END.test(text)) refuseRowsInsideQuotes(cells, header);
  return { kind: 'row', header, text, cells, isFreeForm: false, length };
}

function classifyFreeForm(line: string, ahead: LookAhead, header: Header, isFirst: boolean): Meaning {
  if (header === NO_HEADER && STARTS_AS_JSON.test(line)) return readJson(line, ahead, isFirst);
  if (header === NO_HEADER && isFirst && QUERY.test(line) && isLastLine(ahead)) {
    return { kind: 'document', document: fieldsOfQuery(line.trim()) };
  }
  const named = header === NO_HEADER ? readNamedValues(withoutComment(line), ahead) : undefined;
  if (named && isComplete(named.fields)) return { kind: 'fields', ...named };
  return (
    readHeader(ahead, header) ?? (isBlank(line) ? BLANK : readFreeFormPuzzle(line, header, isFirst, named?.fields))
  );
}

/** A row of values, or some of a puzzle's `named` values. Above the first puzzle, it may be a title instead. */
function readFreeFormPuzzle(line: string, header: Header, isFirst: boolean, named?: Fields): Meaning {
  const content = withoutComment(line);
  if (isFirst && isTitle(content)) return TITLE;
  if (named) return { kind: 'fields', fields: named };
  // Only a column of free text can hold a full-width comma that is not a separator.
  const cells = splitFreeForm(header.names.length === 3 ? halfWidth(content) : content);
  // A whole line may have been pasted into one cell of a spreadsheet.
  return {
    kind: 'row',
    header,
    text: line,
    cells: cells.length === 1 ? splitFreeForm(cells.join()) : cells,
    isFreeForm: true,
  };
}

/** A line of JSON Lines, or the start of one document that takes the rest of the text. */
function readJson(line: string, ahead: LookAhead, isFirst: boolean): Meaning {
  const json = parseJson(line);
  if ('document' in json) {
    const { document } = json;
    return isFirst && isLastLine(ahead)
      ? { kind: 'document', document }
      : { kind: 'fields', fields: fieldsOfItem(document) };
  }
  // A header's first name may start with a bracket.
  const header = readHeader(ahead, NO_HEADER);
  if (header) return header;
  if (!isFirst)
    throw /^\s*[{[]\s*$/.test(line) ? new InvalidRequest(`the JSON is indented; ${ONE_ON_EACH_LINE}`) : json.error;
  const whole = parseJson(restOfText(ahead));
  if ('error' in whole) throw whole.error;
  return { kind: 'document', document: whole.document };
}
