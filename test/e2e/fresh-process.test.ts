import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { SEEDED_CASES } from '../support/cases.ts';
import { runCommand } from '../support/command.ts';
import { ROOT } from '../support/folders.ts';
import { SLOW } from '../support/slow.ts';

// A fault in V8's compiler shows only while a process is still warming up: see `listedAxis` in functions/solver/hull.ts.
// Delaying the background compiler, as a slow CPU does, makes it likely.

/** The delay that shows the fault depends on the machine's speed, so each process gets another. */
const DELAYS_MS = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 24];

/** The shapes of the X and Y tolls, and the answer that `node --jitless` gives. */
const LISTED = [
  ['any', 'any', 94177213259835],
  ['low', 'high', 199998999499677],
  ['bowl', 'any', 80745493565704],
  ['high', 'low', 199998999501480],
];
/** Enough that the solver's short loops are compiled too. */
const SEEDED = Array(20).fill(SEEDED_CASES).flat();

const urlOf = (path) => JSON.stringify(pathToFileURL(join(ROOT, path)));
const SOLVERS = {
  'the library': `const { solve } = await import(${urlOf('dist/solver.cjs')});`,
  'the function': `const { handler } = await import(${urlOf('dist/function/index.mjs')});
    console.info = () => {};
    const solve = (puzzle) => handler(puzzle, { awsRequestId: 'id', getRemainingTimeInMillis: () => 900_000 });`,
};

const programFor = (solver) => `${solver}
  const ROADS = 100_000;
  let state = 1;
  const random = (below) => (state = (state * 48_271) % 2_147_483_647) % below;
  const SHAPES = {
    any: () => random(1e9),
    low: () => random(3),
    high: () => 1e9 - random(5),
    bowl: (_, at) => Math.floor(1e9 * ((2 * at) / ROADS - 1) ** 2),
  };
  const tolls = (shape) => Array.from({ length: ROADS }, SHAPES[shape]);
  const answers = [];
  for (const [x, y] of ${JSON.stringify(LISTED)}) answers.push((await solve({ xTolls: tolls(x), yTolls: tolls(y) })).answer);
  for (const [W, H, seed] of ${JSON.stringify(SEEDED)}) answers.push((await solve({ W, H, seed })).answer);
  console.log(JSON.stringify(answers));`;

test.each(Object.entries(SOLVERS))('%s is right in every fresh process', SLOW, async (_, solver) => {
  const expected = [...LISTED, ...SEEDED].map((puzzle) => puzzle.at(-1));
  const wrong = [];
  for (const delay of DELAYS_MS) {
    const nodeFlags = [`--concurrent-recompilation-delay=${delay}`, '--input-type=module'];
    const { stdout, stderr } = await runCommand([], { command: '-', nodeFlags, input: programFor(solver), env: {} });
    expect(stderr).toBe('');
    const answers = JSON.parse(stdout);
    wrong.push(...expected.flatMap((answer, at) => (answers[at] === answer ? [] : [{ delay, at, got: answers[at] }])));
  }
  expect(wrong).toEqual([]);
});
