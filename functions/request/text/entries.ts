import { InvalidRequest } from '../../contract/errors.ts';
import { HEADING_LENGTH, MAX_BYTES, MAX_HEADINGS } from '../../contract/limits.ts';
import { show } from '../../util/text.ts';
import { type Fields, fieldsOfItem, fieldsOfQuery, isComplete } from '../fields.ts';
import { ONE_ON_EACH_LINE, parseJson } from '../json.ts';
import { halfWidth } from '../number.ts';
import type { Warnings } from '../warnings.ts';
import { type Dialect, readRecordAhead } from './csv.ts';
import { type HeaderLines, readHeader } from './header.ts';
import { Headings } from './headings.ts';
import { LINE_END, type Lines, type LookAhead } from './lines.ts';
import { readNamedValues } from './named-values.ts';
import { isLastLine, restOfText } from './rest.ts';
import { type Header, holdsPuzzle, NO_HEADER, type Row, refuseSwallowedRows } from './row.ts';
import { isBlank, isComment, isPlainlySkipped, isTitle, mayBeDamagedRow } from './skipped-lines.ts';
import { tidy } from './tidy.ts';
import { cutLoosely, cutPlain, withoutComment } from './typed-line.ts';

/** A part of the text that holds a puzzle or, as a document, the whole request. */
export type Entry =
  | Row
  | { readonly kind: 'fields'; readonly fields: Fields }
  | { readonly kind: 'document'; readonly document: unknown };

type Skipped = { readonly kind: 'blank' } | { readonly kind: 'comment' } | { readonly kind: 'title' };
/** `length` is the number of characters that it takes, where that can be more than the current line. */
type Meaning = (Entry | HeaderLines | Skipped) & { readonly length?: number };

/** A quote that is still open after this many characters counts as never closed. */
const LONGEST_RECORD = MAX_BYTES;
const BLANK: Meaning = { kind: 'blank' };
const COMMENT: Meaning = { kind: 'comment' };
const TITLE: Meaning = { kind: 'title' };
const MAY_BE_ROW = 'was skipped as a comment, but could be a row; put its first cell in quotes, or remove the line';
const IS_TOO_WIDE =
  'has more cells than its header, so its values may have shifted; check them, and remove the extra separators';
const STARTS_AS_JSON = /^\s*[{[]/;
/** One `key=value`, or several joined by `&`. */
const QUERY = /^\s*[\w%.+-]+=(?:[^=]*$|.*&)/;

/**
 * Decides what each record is, and yields those that hold puzzles. This is the one loop that moves the cursor.
 * It stops early only after more than `maxSkipped` empty rows and plain comments.
 */
export function* entriesIn(
  lines: Lines,
  warnings: Warnings,
  maxSkipped = Number.POSITIVE_INFINITY,
): Generator<Entry, void> {
  const headings = new Headings(warnings);
  let header = NO_HEADER;
  let entries = 0;
  let skipped = 0;
  let headingLines = 0;
  for (let length = 0; skipped <= maxSkipped && lines.advance(length); ) {
    const { line, number } = lines;
    const isFirst = entries === 0;
    const isPlain = isPlainlySkipped(line, header);
    const meaning = isPlain ? (line.includes('#') ? COMMENT : BLANK) : meaningOf(lines, header, isFirst);
    length = meaning.length ?? line.length;

    if (meaning.kind === 'comment' && mayBeDamagedRow(line, header)) {
      warnings.add(() => `line ${number}: ${show(line)} ${MAY_BE_ROW}`);
    } else if (meaning.kind === 'comment' || meaning.kind === 'title') {
      // Below the first puzzle, only a comment that names the seed can matter.
      if (isFirst || !isPlain) headings.add(lines);
    } else if (meaning.kind === 'header') {
      headings.judge(meaning, isFirst);
      ({ header } = meaning);
      // A table's free text may hold rare line breaks, unless the file ends its lines with them.
      const hasFreeText = header.dialect !== undefined && header.names.length > 3;
      lines.endsOnlyAtNewline = hasFreeText && /^[\r\n]/.test(lines.after(length) ?? '');
    } else if (meaning.kind !== 'blank') {
      headings.judge(meaning, isFirst);
      if (meaning.kind === 'row' && meaning.cells.length > header.names.length) {
        warnings.add(() => `line ${number}: ${show(line)} ${IS_TOO_WIDE}`);
      }
      entries++;
      yield meaning;
      continue;
    }

    if (isPlain) skipped++;
    else headingLines += Math.ceil(length / HEADING_LENGTH);
    if (headingLines > MAX_HEADINGS + entries) throw tooManyHeadings();
  }
}

function tooManyHeadings(): InvalidRequest {
  const limit = `${MAX_HEADINGS} lines of ${HEADING_LENGTH} characters, plus one for each puzzle`;
  return new InvalidRequest(`too many titles and headers; the limit is ${limit}`);
}

function meaningOf(ahead: LookAhead, header: Header, isFirst: boolean): Meaning {
  const plain = header.names.length === 3 && cutPlain(ahead.line);
  if (plain) return { kind: 'row', header, text: ahead.line, cells: plain, isTyped: true };
  const line = tidy(ahead.line);
  // A header's first name may start with `#`.
  if (isComment(line, header)) return readHeader(ahead, header) ?? COMMENT;
  if (header.dialect) return meaningOfRecord(ahead, header.dialect, header, isFirst);
  return meaningOfTypedLine(line, ahead, header, isFirst);
}

/** Under a header with a delimiter, the record is split first. What is inside its quotes is data. */
function meaningOfRecord(ahead: LookAhead, dialect: Dialect, header: Header, isFirst: boolean): Meaning {
  const { cells, fault, length } = readRecordAhead(ahead, dialect, LONGEST_RECORD);
  const text = ahead.upTo(length);
  const isOneLine = length === ahead.line.length;
  if (fault || !holdsPuzzle(cells, header)) {
    if (!fault && isBlank(tidy(text))) return { kind: 'blank', length };
    const nextTable = readHeader(ahead, header);
    if (nextTable) return nextTable;
    if (fault) throw new InvalidRequest(fault);
    if (isOneLine && !text.includes(dialect.delimiter)) return readTypedPuzzle(tidy(text), ahead, header, isFirst);
  }
  if (LINE_END.test(text)) refuseSwallowedRows(cells, header);
  return { kind: 'row', header, text, cells, isTyped: false, length };
}

function meaningOfTypedLine(line: string, ahead: LookAhead, header: Header, isFirst: boolean): Meaning {
  if (header === NO_HEADER && STARTS_AS_JSON.test(line)) return readJson(line, ahead, isFirst);
  if (header === NO_HEADER && isFirst && QUERY.test(line) && isLastLine(ahead)) {
    return { kind: 'document', document: fieldsOfQuery(line.trim()) };
  }
  return readHeader(ahead, header) ?? (isBlank(line) ? BLANK : readTypedPuzzle(line, ahead, header, isFirst));
}

/** Named values or a row of values. Above the first puzzle, it may be a title instead. */
function readTypedPuzzle(line: string, ahead: LookAhead, header: Header, isFirst: boolean): Meaning {
  const content = withoutComment(line);
  const named = header === NO_HEADER ? readNamedValues(content, ahead) : undefined;
  if (isFirst && !(named && isComplete(named.fields)) && isTitle(content)) return TITLE;
  if (named) return { kind: 'fields', ...named };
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
