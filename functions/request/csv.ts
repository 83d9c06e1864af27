import { parse } from 'csv-parse/sync';
import { checkDeadline } from '../contract/deadline.ts';
import { MAX_ROW_LENGTH } from '../contract/limits.ts';
import { LINE_END, type Lines } from './lines.ts';

/** The most characters to split ahead of the current line. */
const MAX_AHEAD = 32 * 1024;

export interface Dialect {
  readonly separator: string;
  /** True if the spaces around a cell only line the table up, as in `W, H, seed`. */
  readonly isPadded: boolean;
}

/** A row or a header, split into its cells. */
export interface Cells {
  readonly cells: string[];
  /** The lines that the record was written on. There are several if a quoted cell holds a line end. */
  readonly lines: readonly string[];
  readonly isFreeForm?: boolean;
}

/**
 * Splits lines into cells, with csv-parse. Starting the parser is slow, so each call also splits the lines that follow.
 * It reads ahead four times as much as was used since the last call, so little is wasted when a table ends.
 */
export class CsvSplitter {
  readonly #dialect: Dialect;
  readonly #lines: Lines;
  /** The records of the last call, by their distance in lines from `#firstLine`. */
  #records: Cells[] = [];
  #firstLine = 0;
  #charactersUsed = 0;

  constructor(lines: Lines, dialect: Dialect) {
    this.#lines = lines;
    this.#dialect = dialect;
  }

  /** Returns the record that starts on the current line, or undefined if a quote is not closed within the limit. */
  record(): Cells | undefined {
    const { text, number } = this.#lines;
    if (!this.#records[number - this.#firstLine]) {
      let length = Math.min(4 * this.#charactersUsed, MAX_AHEAD);
      while (this.#split(length) && !this.#records[0] && length < MAX_ROW_LENGTH)
        length = Math.min(4 * (length + text.length), MAX_ROW_LENGTH);
      this.#charactersUsed = 0;
    }
    this.#charactersUsed += text.length;
    return this.#records[number - this.#firstLine];
  }

  /** Splits about `length` characters, from the current line on. Returns false if the text ends sooner. */
  #split(length: number): boolean {
    const { separator, isPadded } = this.#dialect;
    const text = this.#lines.ahead(length);
    const lines = text.split(LINE_END);
    // Leave a last line that is over the limit for the grammar to refuse, since splitting it would take much memory.
    const excess = lines.findLast((line) => line.length > MAX_ROW_LENGTH)?.length ?? 0;
    checkDeadline(text.length);
    const records: string[][] = parse(text.slice(0, text.length - excess), {
      delimiter: separator,
      record_delimiter: text.includes('\r') ? ['\r\n', '\n', '\r'] : '\n',
      ltrim: isPadded,
      relax_quotes: true,
      relax_column_count: true,
      // csv-parse builds an Error for each line of another width, which is slow, so let it skip empty lines. With
      // `ltrim` it would also skip lines of spaces, which would upset the count below.
      skip_empty_lines: !isPadded,
      // The text may end inside a quoted cell. That record is then left out.
      skip_records_with_error: true,
    });
    // csv-parse counts a quoted CRLF as two lines, so count the lines here.
    this.#firstLine = this.#lines.number;
    this.#records = [];
    let at = 0;
    for (const cells of records) {
      while (!isPadded && lines[at] === '') at++;
      const count = lines[at]?.includes('"') ? cells.join().split(LINE_END).length : 1;
      this.#records[at] = { cells: isPadded ? cells.map(unpad) : cells, lines: lines.slice(at, at + count) };
      at += count;
    }
    return text.length >= length;
  }
}

/** Removes the spaces after a cell, and any quotes that they hid. csv-parse's `rtrim` would refuse `"Big" lot`. */
function unpad(cell: string): string {
  const text = cell.trimEnd();
  return text !== cell && /^".*"$/s.test(text) ? text.slice(1, -1) : text;
}
