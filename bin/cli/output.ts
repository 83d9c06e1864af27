import { writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import type { Writer } from '../../functions/reply/writer.ts';
import type { Row } from '../../functions/request/index.ts';
import type { Result } from '../../functions/solver/solve.ts';
import { grouped } from '../../functions/util/text.ts';
import { Failure } from './failure.ts';

// Answers go to standard output. Messages and progress go to standard error.

/** The first progress line is delayed, so that a short run shows none. */
let nextProgressAt = Date.now() + 500;
let isProgressShown = false;

// Ignore the stream's error event. `print` gets the same error through the callback of its write.
process.stdout.on('error', () => {});

/** Answers are written in chunks of about this many characters. */
const CHUNK_LENGTH = 64 * 1024;

/** Some rows, and the result of each. */
export interface Batch {
  readonly rows: readonly Row[];
  readonly results: Iterable<Result>;
}
export type Batches = AsyncIterable<Batch>;
export type Sink = (text: string) => Promise<void>;

/**
 * Writes each batch before it asks for the next. If a later call to the API fails, the earlier answers are already out.
 */
export async function writeAnswers(batches: Batches, writer: Writer, total: number, sink: Sink): Promise<void> {
  let text = [...(writer.start ?? [])].join('');
  let count = 0;
  const flush = async (): Promise<void> => {
    await sink(text);
    text = '';
    showProgress('Solved', count, total);
  };
  for await (const { rows, results } of batches) {
    let at = 0;
    for (const result of results) {
      text += writer.each(rows[at++] as Row, result, count++);
      if (text.length >= CHUNK_LENGTH) await flush();
    }
    await flush();
  }
  await sink(text + (writer.end ?? ''));
}

/**
 * Writes to standard output, and waits until the text is accepted. A slow reader then slows the solving down, and the
 * text does not pile up in memory.
 */
export async function print(text: string): Promise<void> {
  if (process.stdout.isTTY) clearProgress();
  try {
    // Unless the output is a pipe or a terminal, write to it directly. Node's stream would not notice a partial write,
    // such as on a full disk.
    if (!(process.stdout instanceof Socket)) return writeFileSync(1, text);
    await new Promise<void>((resolve, reject) =>
      process.stdout.write(text, (error) => (error ? reject(error) : resolve())),
    );
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== 'EPIPE') throw new Failure(`cannot write the answers: ${message}`, 'Send them elsewhere.');
    // The reader has closed the pipe early, as `head` does. That is not an error.
    clearProgress();
    process.exit(0);
  }
}

/** Prints a message under the CLI's name, in place of any progress that is showing. */
export function say(message: string): void {
  clearProgress();
  console.error(`erehwon: ${message}`);
}

export function showProgress(verb: string, count: number, total?: number): void {
  if (!process.stderr.isTTY || count === total || Date.now() < nextProgressAt) return;
  nextProgressAt = Date.now() + 200;
  isProgressShown = true;
  process.stderr.write(`\r${verb} ${grouped(count)}${total ? ` of ${grouped(total)}` : ''} puzzles\u001b[K`);
}

export function clearProgress(): void {
  if (isProgressShown) process.stderr.write('\r\u001b[K');
  isProgressShown = false;
}
