import { tooLarge } from '../../contract/errors.ts';
import { MAX_STRING_BYTES } from '../../contract/limits.ts';
import { lazy } from '../../util/lazy.ts';

const NOT_PLAIN_ASCII = /[^\t\n -~]/;
const LINE_END = /\r\n?|[\v\f\u0085\u2028\u2029]/g;
const UNUSUAL_SPACE = lazy(() => /(?! )\p{Zs}/gu);
const INVISIBLE = lazy(() => /\p{Cf}|\cZ/gu);
const MARKDOWN_FENCE = /^```[a-z]* *$/gm;

/** A text's lines as a person would see them: one kind of space, and nothing invisible. It holds a few at a time. */
export class Lines {
  /** The number and the text of the line that `next` gave last, which is the one to blame. */
  number = 0;
  current = '';
  readonly #blocks: Iterator<string[], void>;
  #block: string[] = [];
  #at = 0;
  #taken = 0;

  constructor(chunks: Iterable<string>) {
    this.#blocks = blocksOfLines(chunks);
  }

  next(): string | undefined {
    this.number = this.#taken + 1;
    this.current = '';
    const line = this.more();
    this.current = line ?? '';
    return line;
  }

  /** Takes a line that continues the current one. */
  more(): string | undefined {
    const line = this.peek();
    this.#at++;
    this.#taken++;
    return line;
  }

  peek(ahead = 0): string | undefined {
    while (this.#at + ahead >= this.#block.length) {
      const { value } = this.#blocks.next();
      if (!value) return undefined;
      this.#block = this.#block.slice(this.#at).concat(value);
      this.#at = 0;
    }
    return this.#block[this.#at + ahead];
  }

  /** Whether only empty lines are left. It takes those that come next. */
  isAtEnd(): boolean {
    while (this.peek()?.trim() === '') this.more();
    return this.peek() === undefined;
  }
}

function* blocksOfLines(chunks: Iterable<string>): Generator<string[], void> {
  let unfinished = '';
  for (const chunk of chunks) {
    // A carriage return at the very end may be half of a line end.
    const end = Math.max(chunk.lastIndexOf('\n'), chunk.slice(0, -1).lastIndexOf('\r')) + 1;
    if (end > 0)
      yield tidy(unfinished + chunk.slice(0, end))
        .split('\n')
        .slice(0, -1);
    unfinished = end > 0 ? chunk.slice(end) : unfinished + chunk;
    if (unfinished.length > MAX_STRING_BYTES) throw tooLarge('the line', MAX_STRING_BYTES);
  }
  yield tidy(unfinished).split('\n');
}

function tidy(text: string): string {
  const plain = NOT_PLAIN_ASCII.test(text)
    ? text.replace(LINE_END, '\n').replace(UNUSUAL_SPACE(), ' ').replace(INVISIBLE(), '')
    : text;
  return plain.includes('```') ? plain.replace(MARKDOWN_FENCE, '') : plain;
}
