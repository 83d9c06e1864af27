import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { solvePuzzle } from '../../functions/solver/solve.ts';
import { requestOf } from '../support/read.ts';

// Each case has its `answers`, a pattern for its `refusal`, or both if either is right. `cells` is what must be kept.
const CASES = readFileSync(new URL('cases.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

function outcomeOf(input) {
  try {
    const rows = [...requestOf(Buffer.from(input), { keepByDefault: true }).rows];
    return { answers: rows.map(({ puzzle }) => solvePuzzle(puzzle).answer), cells: rows.map(({ cells }) => cells) };
  } catch ({ name, message }) {
    return { name, message };
  }
}

test.each(CASES)('$name', ({ input, answers, refusal, cells }) => {
  const outcome = outcomeOf(input);
  const refused = { name: 'InvalidRequest', message: expect.stringMatching(refusal ?? '') };
  const mustAnswer = !refusal || (answers && outcome.answers);
  expect(outcome).toMatchObject(mustAnswer ? { answers, ...(cells && { cells }) } : refused);
});
