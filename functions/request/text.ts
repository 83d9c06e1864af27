import { invalid, noPuzzle } from '../contract/errors.ts';
import { MAX_ROW_LENGTH, MAX_SKIPPED_LINES, SKIPPED_LINES_PER_PUZZLE } from '../contract/limits.ts';
import { parseJson } from '../util/json-text.ts';
import { quote, visible } from '../util/text.ts';
import type { Cells } from './csv.ts';
import { type Header, NO_HEADER, readHeader } from './header.ts';
import { readJson } from './json.ts';
import { LINE_END, type Line, Lines } from './lines.ts';
import { readNamedValues } from './named-values.ts';
import { isWhole, objectOfPairs } from './names.ts';
import { isNumber } from './number.ts';
import { checkComment, checkCommentWithin, checkTitle, holdsValues, isBlank, isComment } from './remarks.ts';
import { type RequestBuilder, rowTooLong } from './request.ts';
import { TableReader } from './table.ts';

/** Matches the start of JSON. `[id],[W],[H],[seed]` does not match. */
const JSON_START = /^\s*(?:\{\s*(?:["'}]|\w+\s*[:=]|$)|\[\s*(?:[\d"[\]{-]|$))/;
const UNCLOSED_QUOTE = `a quote is opened and never closed, or its row passes the limit of ${MAX_ROW_LENGTH} characters`;
const NO_PUZZLE_ADVICE =
  'remove the line, or start it with # and a space; if it is a header, it must name W, H and seed';
const CODE_FENCES = /^```[a-z]* *$/gm;

/** A line above the first row. `check` throws if the line may not be skipped above rows with no header. */
interface Remark extends Line {
  readonly check: (line: string, rowsHaveKeys: boolean) => void;
}

/** Reads a text, in one pass from its first line to its last. */
export class TextReader {
  readonly #lines: Lines;
  readonly #request: RequestBuilder;
  /** The table in force. It has `NO_HEADER` until a header is found. */
  #table: TableReader;
  /** The remarks at the top of the text. It is undefined from the first header or row on. */
  #top: Remark[] | undefined = [];
  #skippedLines = 0;

  constructor(chunks: Iterator<string>, request: RequestBuilder) {
    this.#lines = new Lines(chunks);
    this.#request = request;
    this.#table = new TableReader(NO_HEADER, this.#lines, request);
  }

  read(): void {
    while (this.#lines.next()) {
      const line = { text: this.#lines.text, number: this.#lines.number };
      this.#request.attempt(() => this.#readLine(line), line);
    }
    const [title] = this.#top ?? [];
    this.#leaveTop(false);
    this.#table.end();
    if (!this.#request.isEmpty) return;
    if (this.#table.header !== NO_HEADER) throw noPuzzle('the table has a header, but no rows');
    throw noPuzzle(title ? `found ${quote(title.text)}` : 'the input is empty');
  }

  #readLine(line: Line): void {
    const [text, table, top] = [visible(line.text), this.#table, this.#top];
    if (isBlank(text)) return;
    if (table.header === NO_HEADER && JSON_START.test(text)) return this.#readJson(line);
    if (top && text.startsWith('"') && this.#tryJsonString()) return;
    if (line.text.length > MAX_ROW_LENGTH) throw rowTooLong();

    const split = table.split();
    const numbers = split ? table.countNumbers(split.cells) : 0;
    if (isComment(text, split, table)) {
      // NumPy writes its header as a comment: `# W,H,seed`.
      const header = top && readHeader(this.#lines, NO_HEADER);
      if (header) return this.#startTable(header);
      if (!top) checkCommentWithin(table.header, text);
      return this.#skip(line, checkComment);
    }
    if (split && numbers === 3) return this.#readRow(split);
    if (table.header === NO_HEADER && this.#tryNamedValues(line)) return;
    // Within a table, a line with a number under W, H or seed is a bad row, whatever its other cells say.
    const header = top || numbers === 0 ? readHeader(this.#lines, table.header) : undefined;
    if (header) return this.#startTable(header);
    if (!split) throw invalid('quotes', UNCLOSED_QUOTE, 'close it at the end of its cell');
    if (top && !holdsValues(split.cells)) return this.#skip(line, checkTitle);
    if (split.cells.filter(isNumber).length > (split.isFreeForm ? 1 : 0)) return this.#readRow(split);
    this.#lines.skip(split.lines.length - 1);
    throw invalid('row', `${quote(text)} is no puzzle`, NO_PUZZLE_ADVICE);
  }

  #readRow(split: Cells): void {
    const { number } = this.#lines;
    this.#leaveTop(false);
    this.#lines.skip(split.lines.length - 1);
    this.#table.addRow(split, number);
  }

  #startTable(header: Header): void {
    this.#top = undefined;
    this.#table.end();
    this.#table = new TableReader(header, this.#lines, this.#request);
    this.#table.checkQuotes(header.columns);
    this.#lines.skip(header.lines.length - 1);
    this.#countSkippedLine();
  }

  /** Reads JSON that starts on this line: one line of JSON Lines, or a document that fills the rest of the text. */
  #readJson({ text, number }: Line): void {
    let json = parseJson(text);
    const isDocument = this.#top && (json.error || this.#isLastLine());
    this.#request.hasKeys = true;
    const rowsAreObjects = this.#lines.ahead(100).includes('{');
    this.#leaveTop(rowsAreObjects);
    const whole = isDocument && json.error ? this.#lines.rest() : text;
    if (whole !== text) json = parseJson(whole.replace(CODE_FENCES, ''));
    if (json.error) {
      const badLine = whole.split(LINE_END, json.linesBefore + 1).at(-1) ?? '';
      return this.#request.refuse(json.error, { text: badLine, number: number + json.linesBefore });
    }
    const { value } = json;
    // A bad value in a document is placed by its item, and not by the line on which the document starts.
    this.#request.attempt(() => readJson(value, this.#request), isDocument ? undefined : { text, number });
  }

  /** A client that can send only JSON sends its text as one JSON string. */
  #tryJsonString(): boolean {
    const json = this.#isLastLine() ? parseJson(this.#lines.text) : undefined;
    if (!json || json.error) return false;
    this.#leaveTop(false);
    this.#request.attempt(() => new TextReader([String(json.value)].values(), this.#request).read());
    return true;
  }

  #tryNamedValues(line: Line): boolean {
    const pairs = readNamedValues(this.#lines);
    if (pairs.length === 0) return false;
    this.#request.hasKeys = true;
    const read = (): void => readJson(objectOfPairs(pairs), this.#request);
    // Part of a puzzle is an error, unless it is a title above a header, as `Seed: 5` can be.
    if (this.#top && !isWhole(pairs)) this.#skip(line, read);
    else {
      this.#leaveTop(true);
      read();
    }
    return true;
  }

  /** Called at a row. The remarks above it are checked only now, since any text may stand above a header. */
  #leaveTop(rowsHaveKeys: boolean): void {
    const remarks = this.#top ?? [];
    this.#top = undefined;
    for (const remark of remarks) this.#request.attempt(() => remark.check(visible(remark.text), rowsHaveKeys), remark);
  }

  #isLastLine(): boolean {
    const { text } = this.#lines;
    return isBlank(visible(this.#lines.ahead(text.length + 1000).slice(text.length)));
  }

  #skip(line: Line, check: Remark['check']): void {
    this.#top?.push({ ...line, check });
    this.#countSkippedLine();
  }

  /** Titles, comments and headers are slow to classify, so millions of them could run up a bill. */
  #countSkippedLine(): void {
    if (++this.#skippedLines <= MAX_SKIPPED_LINES + SKIPPED_LINES_PER_PUZZLE * this.#request.count) return;
    const limit = `${MAX_SKIPPED_LINES}, plus ${SKIPPED_LINES_PER_PUZZLE} for each puzzle`;
    throw invalid('limit', `too many titles, comments and headers; the limit is ${limit}`);
  }
}
