import { checkDeadline } from '../contract/deadline.ts';
import { invalid, tooLarge } from '../contract/errors.ts';
import { MAX_JSON_BYTES } from '../contract/limits.ts';

export const LINE_END = /\r\n|\r|\n/;
const NEXT_LINE_END = /[\r\n]/g;
const NOT_TEXT = 'the input is binary, as .xlsx is, or is UTF-16 without its mark, or was spoilt by being sent as text';

/** A line as it was written, and its number, counting from 1. */
export interface Line {
  readonly text: string;
  readonly number: number;
}

/** A cursor over the lines of a text. It takes the text's chunks only as it needs them. */
export class Lines implements Line {
  text = '';
  number = 0;
  readonly #chunks: Iterator<string>;
  #buffer = '';
  /** Where the current line starts in the buffer. */
  #start = 0;

  constructor(chunks: Iterator<string>) {
    this.#chunks = chunks;
  }

  /** Moves to the next line. Returns false if there is none. */
  next(): boolean {
    if (this.number > 0) {
      const end = this.#start + this.text.length;
      if (end >= this.#buffer.length) return false;
      this.#start = end + (this.#buffer.startsWith('\r\n', end) ? 2 : 1);
    }
    this.number++;
    this.text = this.ahead(0);
    // Files that were joined have a byte-order mark at the start of each.
    if (this.text.startsWith('\ufeff')) [this.#start, this.text] = [this.#start + 1, this.text.slice(1)];
    checkDeadline(this.text.length + 1);
    return true;
  }

  skip(count: number): void {
    for (let skipped = 0; skipped < count; skipped++) this.next();
  }

  /**
   * Returns the text from the start of this line, up to the first line end after `length` characters. The result is
   * shorter than `length` only if the text ends sooner.
   */
  ahead(length: number): string {
    for (;;) {
      NEXT_LINE_END.lastIndex = this.#start + length;
      const end = NEXT_LINE_END.test(this.#buffer) ? NEXT_LINE_END.lastIndex - 1 : this.#buffer.length;
      // A CR at the end of the buffer may be half of a CRLF, so read on in that case too.
      if (end < this.#buffer.length - 1 || !this.#takeChunk()) return this.#buffer.slice(this.#start, end);
    }
  }

  /** Returns the text from the start of this line to the end, and moves there. */
  rest(): string {
    while (this.#takeChunk());
    this.text = this.#buffer.slice(this.#start);
    return this.text;
  }

  #takeChunk(): boolean {
    const { done, value } = this.#chunks.next();
    if (done) return false;
    if (value.includes('\0')) throw invalid('encoding', NOT_TEXT, 'save it as UTF-8 text, and send it as a file');
    this.#buffer = this.#buffer.slice(this.#start) + value;
    this.#start = 0;
    if (this.#buffer.length - value.length <= MAX_JSON_BYTES) return true;
    throw tooLarge('one line or JSON document', MAX_JSON_BYTES, 'write JSON Lines, with one puzzle on each line');
  }
}
