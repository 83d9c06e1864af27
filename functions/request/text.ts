import { InvalidRequest, noPuzzle } from '../contract/errors.ts';
import { MAX_ROW_LENGTH, MAX_SKIPPED_LINES, SKIPPED_LINES_PER_PUZZLE } from '../contract/limits.ts';
import { quote } from '../util/text.ts';
import { visible } from './characters.ts';
import { type Header, NO_HEADER, readHeader } from './header.ts';
import { readJson } from './json.ts';
import { parseJson } from './json-text.ts';
import { LINE_END, type Line, Lines } from './lines.ts';
import { namedValuesIn, type Pair } from './named-values.ts';
import { findPuzzleColumns, objectOfPairs } from './names.ts';
import { isNumber } from './number.ts';
import { checkComment, checkCommentWithin, checkTitle, holdsValues, isBlank } from './remarks.ts';
import { type RequestBuilder, rowTooLong } from './request.ts';
import { type Cells, TableReader } from './table.ts';

/** Matches the start of JSON. `[id],[W],[H],[seed]` does not match. */
const JSON_START = /^\s*(?:\{|\[\s*(?:[\d"[\]{-]|$))/;
const CODE_FENCES = /^```[a-z]* *$/gm;
const STARTS_WITH_HASH = /^\s*"?#/;
const HASH_AND_SPACE = /^\s*"?#+(?: |"?$)/;

/** Reads a text, in one pass from its first line to its last. */
export function readText(chunks: Iterator<string>, request: RequestBuilder): void {
  new TextReader(new Lines(chunks), request).read();
}

class TextReader {
  readonly #lines: Lines;
  readonly #request: RequestBuilder;
  /** The table in force. It has `NO_HEADER` until a header is found. */
  #table: TableReader;
  /** True until the first header or row. Only there may a title stand. */
  #isAtTop = true;
  /** The titles and comments at the top. Any text may stand above a header, so they are judged only if none follows. */
  #remarks: Line[] = [];
  /** The named values of a puzzle that is not yet whole, and the line on which it starts. */
  #named: (Line & { readonly pairs: Pair[] }) | undefined;
  #skippedLines = 0;
  #hasRows = false;

  constructor(lines: Lines, request: RequestBuilder) {
    this.#lines = lines;
    this.#request = request;
    this.#table = new TableReader(NO_HEADER, lines, request);
  }

  read(): void {
    const lines = this.#lines;
    while (lines.next()) {
      const { text, number } = lines;
      try {
        this.#readLine(visible(text));
      } catch (error) {
        this.#request.refuse(error, { text, number });
      }
    }
    const [title] = this.#remarks;
    this.#endNamedValues();
    this.#judgeRemarks();
    this.#table.end();
    if (this.#hasRows || this.#request.hasErrors) return;
    if (this.#table.header !== NO_HEADER) throw noPuzzle('the table has a header, but no rows');
    throw noPuzzle(title ? `found ${quote(title.text)}` : 'the input is empty');
  }

  #readLine(line: string): void {
    const table = this.#table;
    const hasHeader = table.header !== NO_HEADER;
    if (isBlank(line)) return this.#endNamedValues();
    if (!hasHeader && JSON_START.test(line)) return this.#readJson();
    if (this.#isAtTop && line.startsWith('"') && this.#readsAsJsonString()) return;
    if (line.length > MAX_ROW_LENGTH) throw rowTooLong();

    const split = table.split();
    const numbers = split ? table.countNumbers(split.cells) : 0;
    const hasHash = line.includes('#') && STARTS_WITH_HASH.test(line);
    // A line with its three numbers is a row, even if its id starts with `#`. But a `#` alone is no id.
    if (split && numbers === 3 && !(hasHash && split.isFreeForm && HASH_AND_SPACE.test(line))) return this.#row(split);
    const isComment = hasHash && this.#isComment(line, split);
    if (isComment && !this.#isAtTop) {
      checkCommentWithin(table.header, line);
      return this.#skip();
    }
    if (!hasHeader && !hasHash && this.#readsAsNamedValues(line)) return;
    // Under a header, a line with a number under W, H or seed is a bad row, whatever its other cells say.
    const header = numbers === 0 || this.#isAtTop ? readHeader(this.#lines) : undefined;
    if (header) return this.#startTable(header);
    if (!split) {
      const summary = `a quote is opened, and not closed within ${MAX_ROW_LENGTH} characters, the limit for a row`;
      throw new InvalidRequest(summary, { kind: 'quotes', advice: 'close it at the end of its cell' });
    }
    if (this.#isAtTop && (isComment || !holdsValues(split.cells))) {
      this.#remarks.push({ text: line, number: this.#lines.number });
      return this.#skip();
    }
    if (split.cells.filter(isNumber).length > (split.isFreeForm ? 1 : 0)) return this.#row(split);
    this.#passOver(split.lines);
    const advice = 'remove the line, or start it with # and a space to make it a comment';
    throw new InvalidRequest(`${quote(line)} is no puzzle`, { kind: 'row', advice });
  }

  /** Whether a line that starts with `#` is a comment. `#2,9,10,` and `#N/A,4,5` are bad rows instead. */
  #isComment(line: string, split: Cells | undefined): boolean {
    if (!split || HASH_AND_SPACE.test(line)) return HASH_AND_SPACE.test(line);
    const [first = '', ...others] = split.cells;
    const isRowCommentedOut = this.#table.countNumbers([first.replace('#', ''), ...others]) === 3;
    const isProse = split.isFreeForm && !/[,;|\t]\S/.test(line) && others.filter(isNumber).length < 2;
    return isRowCommentedOut || Boolean(isProse);
  }

  #row(split: Cells): void {
    this.#endNamedValues();
    this.#startRows();
    try {
      this.#table.addRow(split);
    } finally {
      this.#passOver(split.lines);
    }
  }

  #startTable(header: Header): void {
    if (this.#isAtTop) this.#named = undefined;
    this.#endNamedValues();
    this.#table.end();
    this.#table = new TableReader(header, this.#lines, this.#request);
    this.#table.checkQuotes(header.lines, 0);
    this.#isAtTop = false;
    this.#remarks = [];
    this.#passOver(header.lines);
    this.#skip();
  }

  /** Reads JSON that starts on this line: one line of JSON Lines, or a document that fills the rest of the text. */
  #readJson(): void {
    const { text, number } = this.#lines;
    const isFirst = !this.#hasRows;
    let json = parseJson(text);
    const isDocument = isFirst && (json.error !== undefined || this.#isLastLine());
    this.#endNamedValues();
    this.#request.hasJson = true;
    // Keys say what each value is, so a title above them cannot change the order.
    if (this.#lines.ahead(100).includes('{')) this.#remarks = [];
    this.#startRows();
    if (json.error && isDocument) {
      const document = this.#lines.rest();
      if (document !== text) json = parseJson(document.replace(CODE_FENCES, ''));
      if (json.error) {
        const badLine = document.split(LINE_END, json.linesBefore + 1).at(-1) ?? '';
        return this.#request.refuse(json.error, { text: badLine, number: number + json.linesBefore });
      }
    }
    if (json.error) throw json.error;
    const { value } = json;
    // An error in a document is placed by its item, since the line would say nothing.
    this.#request.attempt(() => readJson(value, this.#request), isDocument ? undefined : { text, number });
  }

  /** A client that can send only JSON sends its text as one JSON string. */
  #readsAsJsonString(): boolean {
    const json = this.#isLastLine() ? parseJson(this.#lines.text) : undefined;
    if (!json || json.error) return false;
    this.#startRows();
    this.#request.attempt(() => readText([String(json.value)].values(), this.#request));
    return true;
  }

  /** Collects a puzzle's named values, which may stand on one line or on several. */
  #readsAsNamedValues(line: string): boolean {
    const pairs = namedValuesIn(line);
    // `Seed: random` can be a title, and `W: H: seed:` a header.
    if (pairs.length === 0 || (this.#isAtTop && !this.#named && !/\p{N}/u.test(line))) return false;
    if (pairs.some(([key]) => this.#named?.pairs.slice(0, 100).some(([earlier]) => earlier === key)))
      this.#endNamedValues();
    const { text, number } = this.#named ?? this.#lines;
    this.#named = { text, number, pairs: [...(this.#named?.pairs ?? []), ...pairs] };
    const isWhole = !findPuzzleColumns(this.#named.pairs.map(([key]) => key)).includes(-1);
    if (isWhole || this.#lines.number - number >= 2) this.#endNamedValues();
    return true;
  }

  #endNamedValues(): void {
    const named = this.#named;
    if (!named) return;
    this.#named = undefined;
    this.#remarks = this.#remarks.filter(({ text }) => !STARTS_WITH_HASH.test(text) && /\d/.test(text));
    this.#startRows();
    this.#request.attempt(() => readJson(objectOfPairs(named.pairs), this.#request), named);
  }

  #startRows(): void {
    this.#isAtTop = false;
    this.#hasRows = true;
    this.#judgeRemarks();
  }

  #judgeRemarks(): void {
    if (this.#remarks.length === 0) return;
    for (const remark of this.#remarks.splice(0)) {
      const check = STARTS_WITH_HASH.test(remark.text) ? checkComment : checkTitle;
      this.#request.attempt(() => check(remark.text), remark);
    }
  }

  #isLastLine(): boolean {
    const { text } = this.#lines;
    return isBlank(visible(this.#lines.ahead(text.length + 1000).slice(text.length)));
  }

  /** Moves to the last of a record's lines. */
  #passOver({ length }: readonly string[]): void {
    for (let passed = 1; passed < length; passed++) this.#lines.next();
  }

  /** Counts a title, a comment or a header. They are slow to classify, so millions of them could run up a bill. */
  #skip(): void {
    if (++this.#skippedLines <= MAX_SKIPPED_LINES + SKIPPED_LINES_PER_PUZZLE * this.#request.count) return;
    const limit = `${MAX_SKIPPED_LINES}, plus ${SKIPPED_LINES_PER_PUZZLE} for each puzzle`;
    throw new InvalidRequest(`too many titles, comments and headers; the limit is ${limit}`, { kind: 'limit' });
  }
}
