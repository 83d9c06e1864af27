import { type Block, type Row, unpackPuzzles } from '../../functions/request/spool.ts';
import { type Result, solvePuzzle } from '../../functions/solver/solve.ts';

/**
 * A block's results as plain numbers, which are quick to send between threads. Each seeded puzzle has its answer, the
 * number of points in its route, and each point's x and y.
 */
export type SolvedBlock = Float64Array;

/** Solves a block's seeded puzzles. */
export function solveBlock(puzzles: Block['puzzles'], needsRoute: boolean): SolvedBlock {
  const solved: number[] = [];
  for (const puzzle of unpackPuzzles(puzzles)) {
    if (!puzzle) continue;
    const { answer, route } = solvePuzzle(puzzle, needsRoute);
    solved.push(answer, route.length);
    for (const [x, y] of route) solved.push(x, y);
  }
  return new Float64Array(solved);
}

/**
 * Yields the result of each of a block's rows, and solves those that list their tolls. A whole block's routes at once
 * would keep the garbage collector busy.
 */
export function* resultsOf(rows: readonly Row[], solved: SolvedBlock, needsRoute: boolean): Generator<Result, void> {
  let at = 0;
  const next = (): number => Number(solved[at++]);
  for (const { puzzle } of rows) {
    if ('seed' in puzzle) {
      const answer = next();
      const route: [number, number][] = [];
      // `| 0` makes integers, which are quicker to print.
      for (let points = next(); points > 0; points--) route.push([next() | 0, next() | 0]);
      yield { W: puzzle.W, H: puzzle.H, seed: puzzle.seed, answer, route };
    } else yield solvePuzzle(puzzle, needsRoute);
  }
}
