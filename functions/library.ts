import { checkObject, puzzleOf } from './request/puzzle.ts';
import type { Solution } from './solver/route.ts';
import { type Puzzle, solvePuzzle } from './solver/solve.ts';

export type { Problem, Reply, RunLog } from './contract/documents.ts';
export { InvalidRequest } from './contract/errors.ts';
export type { Point, Solution } from './solver/route.ts';
export type { ListedPuzzle, Puzzle, SeededPuzzle } from './solver/solve.ts';

/**
 * The cheapest route from (0, 0) to (W-1, H-1), and what it costs.
 * @throws InvalidRequest when the puzzle is malformed or past a limit.
 * @example
 * import { solve } from 'erehwon-tolls/solver';
 * console.log(solve({ W: 9, H: 10, seed: 86 }).answer); // 28207999
 */
export function solve(puzzle: Puzzle): Solution {
  const { answer, route } = solvePuzzle(puzzleOf(checkObject(puzzle)));
  return { answer, route };
}
