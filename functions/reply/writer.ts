import type { Item, SolveRequest } from '../request/index.ts';
import type { Result } from '../solver/solve.ts';

/** A puzzle with its result. */
export interface Answer extends Item {
  readonly result: Result;
}

/** Turns answers into text one at a time, so that nothing has to hold them. */
export interface Writer {
  /** Without it, each result's route is left empty. */
  readonly needsRoute?: boolean;
  readonly start?: string;
  readonly each: (answer: Answer, index: number) => string;
  readonly end?: string;
}

export interface Format {
  /** For a request that has been read to its end. Throws `InvalidRequest` if the format cannot hold its answers. */
  readonly writer: (request: SolveRequest, runId?: string) => Writer;
}

/** Text is encoded, or printed, once it has about this many characters. */
export const CHUNK_LENGTH = 16 * 1024;

/** A writer's output as chunks of bytes, which lie outside the JavaScript heap. */
export class Output {
  readonly writer: Writer;
  readonly #chunks: Buffer[] = [];
  #text: string;
  #count = 0;

  constructor(writer: Writer) {
    this.writer = writer;
    this.#text = writer.start ?? '';
  }

  add(answer: Answer): void {
    this.#text += this.writer.each(answer, this.#count);
    this.#count++;
    if (this.#text.length < CHUNK_LENGTH) return;
    this.#chunks.push(Buffer.from(this.#text));
    this.#text = '';
  }

  finish(): Buffer {
    return Buffer.concat([...this.#chunks, Buffer.from(this.#text + (this.writer.end ?? ''))]);
  }
}
