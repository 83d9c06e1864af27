import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { InvalidRequest } from '../../functions/contract/errors.ts';
import { EVENT_LIMITS } from '../../functions/contract/limits.ts';
import { FORMATS } from '../../functions/reply/formats.ts';
import { Output } from '../../functions/reply/writer.ts';
import { solvePuzzle } from '../../functions/solver/solve.ts';
import { forAll } from '../support/property.ts';
import { read, requestOf } from '../support/read.ts';
import { SLOW } from '../support/slow.ts';

const HEAD = 'id,W,H,seed\n';
const PIECES = [
  ...'\n\n\r   ,,;\t""#{}[]:=&|.e-\\\0€\u200b',
  ...['9 10 86\n', '9,10,86', 'a,9,10,86\n', '1', '000', 'W', 'H', 'seed', 'W,H,seed,x\n', HEAD, 'id, W, H, seed\n'],
  ...['"puzzles"', '#a,"', '{"W":9,"H":10,"seed":86,"a":', 'W=9 ', 'H=10 ', 'seed=86 '],
];

/** Reads an input, and writes its answers. Any error but a refusal is thrown. */
function endOf(input) {
  try {
    const request = requestOf(Buffer.from(input), { limits: EVENT_LIMITS, keepByDefault: true });
    for (const format of [FORMATS.csv, FORMATS.json]) {
      const output = new Output(format.writer(request, { isFile: true }));
      for (const row of request.rows) output.add(row, solvePuzzle(row.puzzle), 0);
    }
    return request.count > 0 ? 'answers' : 'nothing';
  } catch (error) {
    if (error instanceof InvalidRequest) return 'a refusal';
    throw error;
  }
}

const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 14 }).map((parts) => parts.join(''));

test('any input ends in answers or a refusal', async () => {
  const ends = new Set();
  await forAll(fc.oneof(fc.uint8Array(), fc.json(), text, text), 10_000, (input) => ends.add(endOf(input)));
  expect(ends).toEqual(new Set(['answers', 'a refusal']));
});

test('so does any input in which one piece is repeated to a megabyte, or to five', SLOW, async () => {
  const piece = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 2 }).map((parts) => parts.join(''));
  const start = fc.constantFrom('', HEAD, `${HEAD}"`, `${HEAD}€`, '{"W":9,"H":10,"seed":86,"a":"', '9 10 86\n# ');
  const end = fc.constantFrom('', ',9,10,86', '",9,10,86', '"}');
  await forAll(fc.tuple(start, piece, fc.constantFrom(1e6, 5e6), end), 80, ([before, repeated, size, after]) => {
    expect(endOf(before + repeated.repeat(size / Buffer.byteLength(repeated)) + after)).not.toBe('nothing');
  });
});

test.each([
  ['4.5 million characters', `${HEAD}€${'&'.repeat(4_500_000)},9,10,86`],
  ['a million lines', `${HEAD}"${'1,,,\n'.repeat(1_240_000)}",9,10,86`],
])('a cell of %s is refused at its line', (_, input) => expect(() => read(input)).toThrow(/^line 2: .*1048576 char/));

test('a row of the greatest length is read, and a longer one is not', () => {
  const row = (length) => HEAD + ',9,10,86'.padStart(length, '&');
  expect(endOf(row(2 ** 20))).toBe('answers');
  expect(() => read(row(2 ** 20 + 1))).toThrow('line 2: the row is too long');
});
