import { checkDeadline } from '../../contract/deadline.ts';
import { tooLarge } from '../../contract/errors.ts';
import { MAX_STRING_BYTES } from '../../contract/limits.ts';
import { countOf } from '../../util/text.ts';

/**
 * The characters other than CR and LF that end a line. `isRareLineEnd` tests for the same characters by their codes,
 * which is much faster than a pattern.
 */
export const RARE_LINE_ENDS = '\v\f\u0085\u2028\u2029';
const isRareLineEnd = (code: number): boolean =>
  code === 0x0b || code === 0x0c || code === 0x85 || code === 0x2028 || code === 0x2029;

export const LINE_END: RegExp = new RegExp(`\r\n|[\r\n${RARE_LINE_ENDS}]`);
const LF = 10;
const CR = 13;

/** A line as it was written, and its number, counting from 1. */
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

/**
 * A read-only view of the text from the current line onwards. Its methods take a `length`, which is counted from the
 * start of the current line. A `length` must stop at the end of a line, never in the middle.
 */
export type LookAhead = Readonly<Pick<Lines, 'line' | 'number' | 'after' | 'upTo'>>;

/**
 * Yields the lines after the first `length` characters of `ahead`, each prefixed with the line ends before it. An empty
 * line may become part of the next line's prefix, instead of being yielded separately.
 */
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

/**
 * A cursor that moves over the lines of a text. It reads the text's chunks only as they are needed, and never changes a
 * character.
 */
export class Lines {
  /** The current line as it was written, and its number, counting from 1. */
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

  /**
   * Moves to the next line, sometimes skipping empty ones. Returns false at the end of the text.
   * To pass over a record that spans several lines, give its `length` in characters.
   */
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

  /**
   * Returns the line that follows the first `length` characters, with the line ends that precede it. Returns undefined
   * at the end of the text.
   */
  after(length: number, endsOnlyAtNewline: boolean = this.endsOnlyAtNewline): string | undefined {
    const offset = this.#pastLineEnds(length);
    if (offset === length) return undefined;
    const end = this.#endOfLine(offset, endsOnlyAtNewline);
    checkDeadline(end - length);
    return this.#text.slice(this.#start + length, this.#start + end);
  }

  /** Returns `length` characters from the start of the current line. */
  upTo(length: number): string {
    return this.#text.slice(this.#start, this.#start + length);
  }

  /**
   * Returns the offset just past the consecutive line ends at `offset`. They are all skipped in one call, because a
   * call for each of millions of empty lines would be slow.
   */
  #pastLineEnds(offset: number): number {
    const text = this.#text;
    const first = this.#start + offset;
    let at = first;
    // Do not skip the last loaded character, since it may be a CR whose LF is in the next chunk. The character at
    // `first` is an exception, because `#endOfLine` has already loaded whatever follows it.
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

  /**
   * Returns the offset of the first line end at or after `offset`. The character after that line end is loaded too, so
   * that a CRLF is never cut in two.
   */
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

  /**
   * Loads more chunks, and returns false if there are none. Each call loads enough to double the text that is held, so
   * that a long record is copied only a few times.
   */
  #readChunks(): boolean {
    const held = this.#text.length - this.#start;
    let added = '';
    while (added.length <= held) {
      const chunk = this.#chunks.next();
      if (chunk.done) break;
      added += chunk.value;
    }
    if (added === '') return false;
    // `join` gives one flat string, which is quicker to scan than the result of `+`.
    this.#text = [this.#text.slice(this.#start), added].join('');
    this.#start = 0;
    return true;
  }
}
