import { InvalidRequest } from '../../contract/errors.ts';
import { HEADING_LENGTH, MAX_BYTES, MAX_HEADINGS } from '../../contract/limits.ts';
import { type Fields, fieldsOfItem, fieldsOfQuery } from '../fields.ts';
import { parseJson } from '../json.ts';
import { halfWidth } from '../number.ts';
import { type Dialect, readRecord } from './csv.ts';
import { headerCandidate, readHeader } from './header.ts';
import { LINE_END, type Lines } from './lines.ts';
import { isComplete, readNamedValues } from './named-values.ts';
import { isLastLine, restOfText } from './rest.ts';
import { type Header, holdsPuzzle, NO_HEADER, type Row, refuseSwallowedRows } from './row.ts';
import { isBlank, isComment, isPlainlySkipped, isTitle } from './skipped-lines.ts';
import { tidy } from './tidy.ts';
import { cutLoosely, cutPlain, withoutComment } from './typed-line.ts';

/** A part of the text that holds a puzzle or, as a document, the whole request. */
export type Entry =
  | Row
  | { readonly kind: 'fields'; readonly fields: Fields }
  | { readonly kind: 'document'; readonly document: unknown };

type Meaning = Entry | { readonly kind: 'header'; readonly header: Header } | { readonly kind: 'skipped' };

/** A quote that is still open after this many characters counts as never closed. */
const LONGEST_RECORD = MAX_BYTES;
const SKIPPED: Meaning = { kind: 'skipped' };
const STARTS_AS_JSON = /^\s*[{[]/;
/** One `key=value`, or several joined by `&`. */
const QUERY = /^\s*[\w%.+-]+=(?:[^=]*$|.*&)/;

/**
 * Decides what each record is, and yields those that hold puzzles. One that may be a puzzle is never skipped.
 * It stops early only after more than `maxSkipped` empty rows and plain comments.
 */
export function* entriesIn(lines: Lines, maxSkipped: number = Number.POSITIVE_INFINITY): Generator<Entry, void> {
  let header = NO_HEADER;
  let entries = 0;
  let skipped = 0;
  let headings = 0;
  for (let line = lines.next(); line !== undefined && skipped <= maxSkipped; line = lines.next()) {
    if (isPlainlySkipped(line, header)) {
      skipped++;
      continue;
    }
    const meaning = meaningOf(line, lines, header, entries === 0);
    if (meaning.kind !== 'header' && meaning.kind !== 'skipped') {
      entries++;
      yield meaning;
      continue;
    }
    headings += Math.ceil(lines.length / HEADING_LENGTH);
    if (headings > MAX_HEADINGS + entries) throw tooManyHeadings();
    if (meaning.kind === 'header') {
      ({ header } = meaning);
      // A table's free text may hold rare line breaks, unless the file ends its lines with them.
      lines.endsOnlyAtNewline = header.dialect !== undefined && header.names.length > 3 && /[\r\n]/.test(lines.ending);
    }
  }
}

function tooManyHeadings(): InvalidRequest {
  const limit = `${MAX_HEADINGS} lines of ${HEADING_LENGTH} characters, plus one for each puzzle`;
  return new InvalidRequest(`too many titles and headers; the limit is ${limit}`);
}

function meaningOf(text: string, lines: Lines, header: Header, isFirst: boolean): Meaning {
  const plain = header.names.length === 3 && cutPlain(text);
  if (plain) return { kind: 'row', header, text, cells: plain, isTyped: true };
  const line = tidy(text);
  // A header's first name may start with `#`.
  if (isComment(line, header)) return asHeader(lines, header) ?? SKIPPED;
  if (header.dialect) return meaningOfRecord(lines, header.dialect, header, isFirst);
  return meaningOfTypedLine(line, lines, header, isFirst);
}

/** Under a header with a delimiter, the record is split first. What is inside its quotes is data. */
function meaningOfRecord(lines: Lines, dialect: Dialect, header: Header, isFirst: boolean): Meaning {
  const more = (): string | undefined => (lines.length < LONGEST_RECORD ? lines.more() : undefined);
  const { cells, fault } = readRecord(lines.current, dialect, more);
  const text = lines.current;
  if (fault || !holdsPuzzle(cells, header)) {
    if (!fault && isBlank(tidy(text))) return SKIPPED;
    const line = lines.rewind();
    const nextTable = asHeader(lines, header);
    if (nextTable) return nextTable;
    if (fault) throw new InvalidRequest(fault);
    if (line === text && !line.includes(dialect.delimiter)) return readTypedPuzzle(tidy(line), lines, header, isFirst);
    while (lines.length < text.length) lines.more();
  }
  if (LINE_END.test(text)) refuseSwallowedRows(cells, header);
  return { kind: 'row', header, text, cells, isTyped: false };
}

function meaningOfTypedLine(line: string, lines: Lines, header: Header, isFirst: boolean): Meaning {
  if (header === NO_HEADER && STARTS_AS_JSON.test(line)) return readJson(line, lines, isFirst);
  if (header === NO_HEADER && isFirst && QUERY.test(line) && isLastLine(lines)) {
    return { kind: 'document', document: fieldsOfQuery(line.trim()) };
  }
  return asHeader(lines, header) ?? (isBlank(line) ? SKIPPED : readTypedPuzzle(line, lines, header, isFirst));
}

function asHeader(lines: Lines, previous: Header): Meaning | undefined {
  const candidate = headerCandidate(lines);
  const header = candidate === undefined ? undefined : readHeader(candidate, lines, previous);
  return header && { kind: 'header', header };
}

/** Named values or a row of values. Above the first puzzle, it may be a title instead. */
function readTypedPuzzle(line: string, lines: Lines, header: Header, isFirst: boolean): Meaning {
  const content = withoutComment(line);
  const named = header === NO_HEADER ? readNamedValues(content, lines) : undefined;
  if (isFirst && !(named && isComplete(named)) && isTitle(content)) return SKIPPED;
  if (named) return { kind: 'fields', fields: named };
  // Only a column of free text can hold a full-width comma that is not a separator.
  const cells = cutLoosely(header.names.length === 3 ? halfWidth(content) : content);
  // A whole line may have been pasted into one cell of a spreadsheet.
  return {
    kind: 'row',
    header,
    text: line,
    cells: cells.length === 1 ? cutLoosely(cells.join()) : cells,
    isTyped: true,
  };
}

/** A line of JSON Lines, or the start of one document that takes the rest of the text. */
function readJson(line: string, lines: Lines, isFirst: boolean): Meaning {
  const json = parseJson(line);
  if ('document' in json) {
    const { document } = json;
    return isFirst && isLastLine(lines)
      ? { kind: 'document', document }
      : { kind: 'fields', fields: fieldsOfItem(document) };
  }
  // A header's first name may start with a bracket.
  const header = asHeader(lines, NO_HEADER);
  if (header) return header;
  const whole = isFirst ? parseJson(restOfText(lines)) : json;
  if ('error' in whole) throw whole.error;
  return { kind: 'document', document: whole.document };
}
