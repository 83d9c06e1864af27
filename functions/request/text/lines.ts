import { tooLarge } from '../../contract/errors.ts';
import { MAX_STRING_BYTES } from '../../contract/limits.ts';

export const LINE_END: RegExp = /\r\n|[\r\n\v\f\u0085\u2028\u2029]/;
const [LF, CR] = [10, 13];

/**
 * A cursor over the lines of a text. `next` starts a record, and `more` adds the following line to it. Both may pass over
 * empty lines. It holds only the current record and the chunk around it, and never changes a character.
 */
export class Lines {
  /** The number of the current record's first line, from 1. */
  number = 0;
  /** The line end after the current record. Empty at the end of the text. */
  ending = '';
  /** When true, only CR and LF end a line. A rarer line break, such as a vertical tab, stays inside it. */
  endsOnlyAtNewline = false;
  readonly #chunks: Iterator<string, void>;
  #text = '';
  /** Where the current record starts in `#text`, and its size in characters and in lines. */
  #start = 0;
  #length = 0;
  #lineCount = 1;

  constructor(chunks: Iterable<string>) {
    this.#chunks = chunks[Symbol.iterator]();
  }

  /** The current record as it was written, with the line ends inside it. */
  get current(): string {
    return this.#text.slice(this.#start, this.#start + this.#length);
  }

  get length(): number {
    return this.#length;
  }

  next(): string | undefined {
    if (this.number > 0 && this.ending === '') return undefined;
    this.#start += this.#passLineEnds();
    this.number += this.#lineCount;
    return this.rewind();
  }

  /** Returns the line that it adds, with the line ends that come before it. */
  more(): string | undefined {
    if (this.ending === '') return undefined;
    const from = this.#length;
    this.#extend(this.#passLineEnds());
    this.#lineCount++;
    return this.#text.slice(this.#start + from, this.#start + this.#length);
  }

  /** Cuts the current record back to its first line, and returns that. */
  rewind(): string {
    this.#lineCount = 1;
    this.#extend(0);
    return this.current;
  }

  /** Runs `look`, then gives back any lines that it took with `more`. */
  peek<T>(look: () => T): T {
    const [length, lineCount, ending] = [this.#length, this.#lineCount, this.ending];
    const seen = look();
    [this.#length, this.#lineCount, this.ending] = [length, lineCount, ending];
    return seen;
  }

  /** Counts the empty lines after the record, and returns the offset past them. Line by line, millions would be slow. */
  #passLineEnds(): number {
    const text = this.#text;
    let at = this.#start + this.#length + this.ending.length;
    for (; at + 1 < text.length; at++) {
      const code = text.charCodeAt(at);
      if (!this.#isLineEnd(code)) break;
      if (code === CR && text.charCodeAt(at + 1) === LF) at++;
      this.#lineCount++;
    }
    return at - this.#start;
  }

  /** Ends the record at the first line end that is `offset` or more characters into it. */
  #extend(offset: number): void {
    let end: number;
    this.#length = offset;
    // A CR at the end of a chunk may be the first half of a CRLF, so one more character is needed.
    do {
      const text = this.#text;
      end = this.#start + this.#length;
      while (end < text.length && !this.#isLineEnd(text.charCodeAt(end))) end++;
      this.#length = end - this.#start;
      if (this.#length - offset > MAX_STRING_BYTES) throw tooLarge('the line', MAX_STRING_BYTES);
    } while (end + 1 >= this.#text.length && this.#readChunks());
    const char = this.#text[end] ?? '';
    this.ending = char === '\r' && this.#text[end + 1] === '\n' ? '\r\n' : char;
  }

  /** The characters of `LINE_END`. Calling a pattern for each line would make a file of short lines much slower. */
  #isLineEnd(code: number): boolean {
    if (code === LF || code === CR) return true;
    return (
      !this.endsOnlyAtNewline && (code === 0x0b || code === 0x0c || code === 0x85 || code === 0x2028 || code === 0x2029)
    );
  }

  /** Reads at least as much as is already held, so that a long record is copied only a few times. False at the end. */
  #readChunks(): boolean {
    const held = this.#text.length - this.#start;
    let added = '';
    while (added.length <= held) {
      const chunk = this.#chunks.next();
      if (chunk.done) break;
      added += chunk.value;
    }
    if (added === '') return false;
    this.#text = this.#text.slice(this.#start) + added;
    this.#start = 0;
    return true;
  }
}
