import { extname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { MessagePort } from 'node:worker_threads';
import { type Block, type Row, unpack } from '../../functions/request/index.ts';
import { solvePuzzle } from '../../functions/solver/solve.ts';
import { printable } from '../../functions/util/text.ts';
import { Failure } from './failure.ts';
import type { Batches } from './output.ts';
import { resultsOf, type SolvedBlock, solveBlock } from './solved-block.ts';

/** An input of fewer blocks is solved before a second thread would be of use. */
const BLOCKS_FOR_A_THREAD = 32;
/** Enough to keep the thread busy. The rest are left for whichever thread is free first. */
const MAX_BLOCKS_POSTED = 8;
/** Routes are large, so only this many blocks of them may wait to be written. */
const MAX_BLOCKS_OF_ROUTES = 256;

/** Solves on this machine. For a large input, a second thread solves while the main thread reads and writes. */
export class LocalSolver {
  readonly #needsRoute: boolean;
  readonly #blocks: Block[] = [];
  /** The solved blocks that are not yet written, by their index. */
  readonly #solved = new Map<number, SolvedBlock>();
  /** The indexes of the blocks that the thread has yet to answer, in order. */
  readonly #posted: number[] = [];
  /** How many blocks have been given to one thread or the other. */
  #taken = 0;
  #port: MessagePort | undefined;
  #threadError: unknown;

  constructor(needsRoute: boolean) {
    this.#needsRoute = needsRoute;
  }

  /** Takes each block as soon as it is read. */
  add(block: Block): void {
    if (this.#blocks.push(block) === BLOCKS_FOR_A_THREAD) this.#startThread();
    this.#feedThread();
  }

  /** Yields the results of every block, and then of `rest`, the rows after the last block. */
  async *solve(rest: readonly Row[]): Batches {
    for (const [index, block] of this.#blocks.entries()) {
      const rows = unpack(block);
      yield { rows, results: resultsOf(rows, await this.#awaitSolved(index), this.#needsRoute) };
      this.#solved.delete(index);
    }
    yield { rows: rest, results: rest.map(({ puzzle }) => solvePuzzle(puzzle, this.#needsRoute)) };
  }

  /** Waits for a block. Meanwhile the main thread solves blocks too. */
  async #awaitSolved(index: number): Promise<SolvedBlock> {
    for (;;) {
      if (this.#threadError)
        throw new Failure(`the second thread failed (${printable(String(this.#threadError))})`, 'Try again.');
      this.#feedThread();
      const solved = this.#solved.get(index);
      if (solved) return solved;
      const block = this.#nextBlock();
      if (block) this.#solved.set(this.#taken++, solveBlock(block.puzzles, this.#needsRoute));
      else await sleep(1);
    }
  }

  /** Collects the thread's answers, and sends it more blocks. This needs no event loop, so it works while reading. */
  #feedThread(): void {
    const port = this.#port;
    if (!port) return;
    const { receiveMessageOnPort } = process.getBuiltinModule('node:worker_threads');
    for (let reply = receiveMessageOnPort(port); reply; reply = receiveMessageOnPort(port))
      this.#solved.set(Number(this.#posted.shift()), reply.message);
    for (let block = this.#nextBlock(); block && this.#posted.length < MAX_BLOCKS_POSTED; block = this.#nextBlock()) {
      port.postMessage(block.puzzles);
      this.#posted.push(this.#taken++);
    }
  }

  #nextBlock(): Block | undefined {
    return this.#needsRoute && this.#solved.size >= MAX_BLOCKS_OF_ROUTES ? undefined : this.#blocks[this.#taken];
  }

  #startThread(): void {
    // In a long run, Node 24 would grow its heap for new objects to 128 MB, with no gain in speed. Stop it growing,
    // and start the second thread's at a good size.
    process.getBuiltinModule('node:v8').setFlagsFromString('--semi-space-growth-factor=1 --min-semi-space-size=16');
    // This module is loaded only now, so that a small input starts sooner.
    const { MessageChannel, Worker } = process.getBuiltinModule('node:worker_threads');
    const { port1, port2 } = new MessageChannel();
    this.#port = port1;
    // The thread's file ends in .ts in the source, and in .js in the package.
    const thread = new Worker(new URL(`second-thread${extname(import.meta.url)}`, import.meta.url), {
      workerData: { port: port2, needsRoute: this.#needsRoute },
      transferList: [port2],
    });
    thread.on('error', (error) => (this.#threadError = error));
    thread.on('exit', () => (this.#threadError ??= 'it ended early'));
    // The thread ends with the process, whatever it is doing.
    thread.unref();
  }
}
