import { expect, test } from 'vitest';
import { messagesOf, toProblem } from '../../functions/contract/errors.ts';
import { FIRST } from '../support/cases.ts';
import { requestOf } from '../support/read.ts';

function refusalOf(input) {
  try {
    requestOf(input);
  } catch (error) {
    return error;
  }
}
const placesIn = (input) => messagesOf(refusalOf(input)).map((message) => message.split(': ')[0]);
const lines = (...numbers) => numbers.map((number) => `line ${number}`);

test('each bad row is listed, and the error itself is the first', () => {
  const refusal = refusalOf('id,W,H,seed\na,9,ten,86\nb,9,10,86\nc,0,10,86\nd,9,10,\n');
  const first = { detail: 'line 2: H is "ten"; it must be a whole number from 1 to 1000000000', field: 'H' };
  expect(toProblem(refusal, 'id')).toMatchObject({
    ...first,
    errors: [
      first,
      { detail: expect.stringMatching(/^line 4: W is 0/), field: 'W' },
      { detail: expect.stringMatching(/^line 5: seed is empty/), field: 'seed' },
    ],
    moreErrors: undefined,
  });
  expect({ ...refusal, message: refusal.message }).toEqual({
    name: 'InvalidRequest',
    status: 400,
    field: 'H',
    kind: 'value',
    location: 'line 2',
    message: first.detail,
  });
});

test.each([
  ['a JSON list', [{ W: 0 }, FIRST, 5, [1, 2]], ['puzzles[0]', 'puzzles[2]', 'puzzles[3]']],
  ['a JSON list as text', '{"Items": [[0, 1, 1], [1, 0, 1]]}', ['Items[0]', 'Items[1]']],
  ['JSON Lines', '[9,10,86]\n{"W": 9,, "H": 1}\n[1,1,1]\n[0,1,1]', lines(2, 4)],
  ['named values', 'W=9\nH=x\nseed=1\nW=1 H=1 seed=1\nW=0 H=1 seed=1', lines(1, 5)],
  ['a mistyped last name', 'W: 9\nH: 10\nsed: 86', lines(1)],
  ['a missing colon', 'W: 9\nH: 10\nseed 86', lines(1)],
  ['a missing value', 'W: 9\nH: 10\n\nW: 9\nH: 10\nseed: 86', lines(1)],
  ['a typo that looks like a fraction', 'W;H;seed\n12.500;10;1.734.334\n12.50;10;86', lines(3)],
  ['such a typo below many rows', `W;H;seed\n${'12.500;10;1.734.334\n'.repeat(30)}12.50;10;86`, lines(32)],
  ['a zero that looks like a fraction', 'W;H;seed\n12.500;10;1.734.334\n0.0;10;86', lines(3)],
  ['a rounded number', 'W;H;seed\n12.500;10;1.734.334\n9;10;1.23457E+11', lines(3)],
  ["Python's NaN", '[\n{"W":9,"H":10,"seed":86},\n{"W":NaN,"H":10,"seed":86}\n]', lines(3)],
  ['JSON below a title, with CRLF', 'Title\r\n\r\n[\r\n[9,10,86],\r\n\r\n[9,x,86]\r\n]', lines(6)],
  ['JSON with escapes and an unquoted key', `{"a":"${'\\u00e9'.repeat(9)}",\n"W":9,\nH:10,\n"seed":86}`, lines(3)],
  ['JSON with a missing comma', '[\n{"W":9,"H":10,"seed":86}\n{"W":9,"H":10,"seed":86}\n]', lines(3)],
  ['JSON that is cut short', '[\n[9,10,86],\n[9,10,86],\n\n', lines(3)],
  ['an indented object that is both wrong and cut short', '{\nW: 9,\nH: 10,\nseed: 86', lines(2)],
  ['a list that breaks on its first line', '[{"W":NaN,"H":1,"seed":1},\n{"W":1,"H":1,"seed":1}\n]', lines(1)],
  [
    'too many listed tolls',
    `[${Array(3).fill(JSON.stringify({ xTolls: Array(200_000).fill(1), yTolls: [1] }))}]`,
    ['puzzles[1]'],
  ],
  ['rows of two lines, and words', 'n,W,H,seed\n"a\nb",x,1,1\nSee above,,,\nc,1,1,1,1', lines(2, 4, 5)],
  ['a typo above the row that explains 1.000', 'W;H;seed\n1.000;1;1\n1;x;1\n1;1;1.734.334', lines(3)],
  ['rows that only the end of the table condemns', 'W,H,seed,n\n1,1,1\n0,1,1,1\n1.000,1,1,1', lines(2, 3, 4)],
  ['an unclosed quote', 'W,H,seed,note\n0,1,1,a\n1,1,1,"b\n0,1,1,c', lines(2, 3)],
  ['too many puzzles', `0 1 1\n${'1 1 1\n'.repeat(1100)}0 1 1`, lines(1, 1002)],
])('the faults of %s', (_, input, places) => expect(placesIn(input)).toEqual(places));

test.each([
  [20, undefined],
  [21, true],
])('of %i, twenty are listed, and moreErrors is %s', (count, moreErrors) => {
  const refusal = refusalOf('0 1 1\n'.repeat(count));
  expect(toProblem(refusal, 'id')).toMatchObject({ errors: { length: 20 }, moreErrors });
  expect(messagesOf(refusal).slice(20)).toEqual(moreErrors ? [expect.stringContaining('more errors')] : []);
});

test('a JSON error has its line, its column and its cause', () => {
  expect(refusalOf('[[9.0,10.0,86],[NaN,1,1]]').message).toMatch(/^line 1: .* at column 17: "NaN" is unexpected;/);
  expect(refusalOf('[\r\n[1,1,1],\r\n[NaN,1,1]\r\n]').line).toBe('[NaN,1,1]');
  expect(refusalOf('Title\n[\n[1,1,1]\n[1,1,1]\n]').message.match(/line \d+/g)).toEqual(['line 4']);
});
