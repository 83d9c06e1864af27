import { parentPort } from 'node:worker_threads';
import { unpack } from '../../functions/request/spool.ts';
import { solvePuzzle } from '../../functions/solver/solve.ts';

// The thread that local-solver.ts starts. It gets the numbers of each block, and sends back one answer for each row.

parentPort?.on('message', (numbers: Float64Array) => {
  // A row that lists its tolls has no seed. The main thread solves it.
  const answers = unpack({ numbers }).map(({ puzzle }) =>
    'seed' in puzzle && !Number.isNaN(puzzle.seed) ? solvePuzzle(puzzle, false).answer : NaN,
  );
  parentPort?.postMessage(Float64Array.from(answers));
});
