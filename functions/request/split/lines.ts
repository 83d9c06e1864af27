import { checkDeadline } from '../../contract/deadline.ts';
import { tooLarge } from '../../contract/errors.ts';
import { MAX_STRING_BYTES } from '../../contract/limits.ts';
import { countOf } from '../../util/text.ts';

/** The line ends besides CR and LF, for a pattern and as codes. A pattern for each line would be much slower. */
export const RARE_LINE_ENDS = '\v\f\u0085\u2028\u2029';
const isRareLineEnd = (code: number): boolean =>
  code === 0x0b || code === 0x0c || code === 0x85 || code === 0x2028 || code === 0x2029;

export const LINE_END: RegExp = new RegExp(`\r\n|[\r\n${RARE_LINE_ENDS}]`);
const LF = 10;
const CR = 13;

/** A line as it was written, and its number from 1. */
export interface Line {
  readonly line: string;
  readonly number: number;
}

/** Returns the line that holds the character at `position`. `firstNumber` is the number of the text's first line. */
export function lineAt(text: string, position: number, firstNumber = 1): Line {
  const before = text.slice(0, position);
  const start = Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')) + 1;
  const [line = ''] = text.slice(start).split(/[\r\n]/, 1);
  return { line, number: firstNumber + countOf('\n', before) + countOf('\r', before) - countOf('\r\n', before) };
}

/** A read-only view of the text from the current line on. A `length` counts from that line's start to some line's end. */
export type LookAhead = Readonly<Pick<Lines, 'line' | 'number' | 'after' | 'upTo'>>;

/** The lines after the first `length` characters, each led by its line ends. Empty lines may be among those. */
export function* linesAfter(
  ahead: LookAhead,
  length: number = ahead.line.length,
  endsOnlyAtNewline?: boolean,
): Generator<string, undefined> {
  for (;;) {
    const line = ahead.after(length, endsOnlyAtNewline);
    if (line === undefined) return;
    length += line.length;
    yield line;
  }
}

/** A cursor over the lines of a text. It holds only the chunks that it has looked at, and never changes a character. */
export class Lines {
  /** The current line, as it was written, and its number from 1. */
  line = '';
  number = 0;
  /** When true, only CR and LF end a line. A rarer line break, such as a vertical tab, stays inside it. */
  endsOnlyAtNewline = false;
  readonly #chunks: Iterator<string>;
  #text = '';
  /** Where the current line starts in `#text`. */
  #start = 0;

  constructor(text: Iterable<string>) {
    this.#chunks = text[Symbol.iterator]();
  }

  /** Moves to the line after the first `length` characters. It may pass over empty lines. False at the end of the text. */
  advance(length = this.line.length): boolean {
    if (this.number > 0) {
      const offset = this.#pastLineEnds(length);
      if (offset === length) return false;
      this.number += this.#countLineEnds(this.line.length, offset);
      this.#start += offset;
    } else this.number = 1;
    this.line = this.upTo(this.#endOfLine(0));
    checkDeadline(length + 1);
    return true;
  }

  /** The line after the first `length` characters, led by the line ends before it. Undefined at the end of the text. */
  after(length: number, endsOnlyAtNewline: boolean = this.endsOnlyAtNewline): string | undefined {
    const offset = this.#pastLineEnds(length);
    if (offset === length) return undefined;
    const end = this.#endOfLine(offset, endsOnlyAtNewline);
    checkDeadline(end - length);
    return this.#text.slice(this.#start + length, this.#start + end);
  }

  /** The first `length` characters. */
  upTo(length: number): string {
    return this.#text.slice(this.#start, this.#start + length);
  }

  /** Passes a whole run of line ends, since millions of empty lines would be slow one by one. */
  #pastLineEnds(offset: number): number {
    const text = this.#text;
    const first = this.#start + offset;
    let at = first;
    // A later CR at the end of a chunk may be the first half of a CRLF, so it is left for the next call.
    while (at < text.length && (at === first || at + 1 < text.length) && this.#isLineEnd(text.charCodeAt(at))) {
      at += this.#isCrLf(at) ? 2 : 1;
    }
    return at - this.#start;
  }

  #countLineEnds(from: number, to: number): number {
    let count = 0;
    for (let at = this.#start + from; at < this.#start + to; at++) {
      if (this.#isLineEnd(this.#text.charCodeAt(at)) && !this.#isCrLf(at)) count++;
    }
    return count;
  }

  /** The first line end at or after `offset`. It reads one character further, so that a CRLF is whole. */
  #endOfLine(offset: number, endsOnlyAtNewline: boolean = this.endsOnlyAtNewline): number {
    let length = offset;
    do {
      const text = this.#text;
      let end = this.#start + length;
      while (end < text.length && !this.#isLineEnd(text.charCodeAt(end), endsOnlyAtNewline)) end++;
      length = end - this.#start;
      if (length - offset > MAX_STRING_BYTES) throw tooLarge('the line', MAX_STRING_BYTES);
    } while (this.#start + length + 1 >= this.#text.length && this.#readChunks());
    return length;
  }

  #isCrLf(at: number): boolean {
    return this.#text.charCodeAt(at) === CR && this.#text.charCodeAt(at + 1) === LF;
  }

  #isLineEnd(code: number, endsOnlyAtNewline: boolean = this.endsOnlyAtNewline): boolean {
    if (code > CR && code < 0x80) return false;
    return code === LF || code === CR || (!endsOnlyAtNewline && isRareLineEnd(code));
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
    // Unlike `+`, this gives one flat string, which is quicker to scan.
    this.#text = [this.#text.slice(this.#start), added].join('');
    this.#start = 0;
    return true;
  }
}
