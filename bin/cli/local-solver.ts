import { on } from 'node:events';
import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import { type Block, type Row, type SolveRequest, unpack } from '../../functions/request/index.ts';
import { type Result, solvePuzzle } from '../../functions/solver/solve.ts';
import { printable } from '../../functions/util/text.ts';
import { Failure } from './failure.ts';
import type { Batch, Batches } from './output.ts';

/** The main thread solves this many blocks itself, in about the time that a second thread takes to start. */
const BLOCKS_WITHOUT_THREAD = 16;

/** Solves on this machine. For a large input, a second thread solves while the main thread reads and writes. */
export class LocalSolver {
  #blocksSeen = 0;
  #thread: Worker | undefined;
  /** The thread's answers to each block, in the order in which the blocks were posted. */
  #replies: AsyncIterator<unknown[]> | undefined;

  /** Takes each block as soon as it is read. The thread finds no routes, since millions of them would fill the memory. */
  solveAhead({ numbers }: Block): void {
    if (this.#blocksSeen++ < BLOCKS_WITHOUT_THREAD) return;
    // The thread's file ends in .ts in the source, and in .js in the package.
    this.#thread ??= new Worker(new URL(`second-thread${extname(import.meta.url)}`, import.meta.url));
    this.#replies ??= on(this.#thread, 'message', { close: ['exit'] });
    this.#thread.postMessage(numbers);
  }

  async *solve({ blocks, rest }: SolveRequest['rows'], needsRoute: boolean): Batches {
    for (const [at, block] of blocks.entries()) {
      const wasPosted = this.#thread && at >= BLOCKS_WITHOUT_THREAD;
      yield batchOf(unpack(block), needsRoute, wasPosted ? await this.#nextAnswers() : undefined);
    }
    yield batchOf(rest, needsRoute);
  }

  /** Ends the thread, whatever it is doing. */
  close(): void {
    void this.#thread?.terminate();
  }

  async #nextAnswers(): Promise<Float64Array> {
    const reply = await this.#replies?.next().catch((error: unknown) => ({ value: [error] }));
    const [answers = 'it ended early'] = reply?.value ?? [];
    if (answers instanceof Float64Array) return answers;
    throw new Failure(`the second thread failed (${printable(String(answers))})`, 'Try again.');
  }
}

/** Gives each row its answer from the thread, or else solves it now. The thread is never sent listed tolls. */
function batchOf(rows: readonly Row[], needsRoute: boolean, answers?: Float64Array): Batch {
  const results = rows.map(({ puzzle }, at): Result => {
    if (!answers || 'xTolls' in puzzle) return solvePuzzle(puzzle, needsRoute);
    return { W: puzzle.W, H: puzzle.H, seed: puzzle.seed, answer: Number(answers[at]), route: [] };
  });
  return { rows, results };
}
