import { checkDeadline } from '../contract/deadline.ts';
import type { Row, SolveRequest } from '../request/index.ts';
import type { Result } from '../solver/solve.ts';
import type { CsvOptions } from './csv.ts';

/** A writer turns answers into text one at a time, so that they need not all be held in memory. */
export interface Writer {
  readonly start?: Iterable<string>;
  readonly each: (row: Row, result: Result, index: number) => string;
  readonly end?: string;
  /** The results so far. Only a writer whose caller wants values instead of text has this. */
  readonly results?: readonly Result[];
}

/** Each format takes the options that concern it. */
export interface WriterOptions extends CsvOptions {
  /** The fields that a JSON reply starts with, such as `runId`. */
  readonly lead?: object;
}

export interface Format {
  /** True if the format shows routes. If nothing in a run does, the solver leaves each result's route empty. */
  readonly needsRoute: boolean;
  /** Creates a writer for a request. Throws `InvalidRequest` if this format cannot hold the request's answers. */
  readonly writer: (request: SolveRequest, options?: WriterOptions) => Writer;
}

/**
 * Text is moved into a byte buffer each time that it reaches this length. Most replies are shorter, and stay strings.
 */
const CHUNK_LENGTH = 512 * 1024;
/**
 * The size that the buffer may grow to. This reserves only address space, not memory. The largest real output is about
 * 80 MB.
 */
const MAX_OUTPUT_BYTES = 256 * 1024 * 1024;

/**
 * Collects a writer's output. A large output grows in place in one buffer, since joining chunks would need twice the
 * memory.
 */
export class Output {
  readonly writer: Writer;
  #bytes: ArrayBuffer | undefined;
  #text = '';

  constructor(writer: Writer) {
    this.writer = writer;
    for (const text of writer.start ?? []) this.#append(text);
  }

  add(row: Row, result: Result, index: number): void {
    this.#append(this.writer.each(row, result, index));
  }

  finish(): Buffer | string {
    this.#text += this.writer.end ?? '';
    return this.#bytes ? Buffer.from(this.#flush()) : this.#text;
  }

  #append(text: string): void {
    checkDeadline(text.length);
    this.#text += text;
    if (this.#text.length >= CHUNK_LENGTH) this.#flush();
  }

  #flush(): ArrayBuffer {
    this.#bytes ??= new ArrayBuffer(0, { maxByteLength: MAX_OUTPUT_BYTES });
    const start = this.#bytes.byteLength;
    this.#bytes.resize(start + Buffer.byteLength(this.#text));
    Buffer.from(this.#bytes).write(this.#text, start);
    this.#text = '';
    return this.#bytes;
  }
}
