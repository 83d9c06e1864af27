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
    message: first.detail,
  });
});

test.each([
  ['a JSON list', [{ W: 0 }, FIRST, 5, [1, 2]], ['puzzles[0]', 'puzzles[2]', 'puzzles[3]']],
  ['a JSON list as text', '{"Items": [[0, 1, 1], [1, 0, 1]]}', ['Items[0]', 'Items[1]']],
  ['JSON Lines', '[9,10,86]\n{"W": 9,, "H": 1}\n[1,1,1]\n[0,1,1]', lines(2, 4)],
  ['named values', 'W=9\nH=x\nseed=1\nW=1 H=1 seed=1\nW=0 H=1 seed=1', lines(1, 5)],
  [
    'rows of two lines, words and a total',
    'n,W,H,seed\n"a\nb",x,1,1\nSee above,,,\nc,1,1,1,1\nTotal,1,1,1',
    lines(2, 4, 5, 6),
  ],
  ['ids that start with #', 'id,W,H,seed\n#1,9,10,86\n#2,9,10,86', lines(2, 3)],
  ['a typo above the row that explains 1.000', 'W;H;seed\n1.000;1;1\n1;x;1\n1;1;1.734.334', lines(3)],
  ['an unclosed quote', 'W,H,seed,note\n0,1,1,a\n1,1,1,"b\n0,1,1,c', lines(2, 3)],
  ['indented JSON', '[0,1,1]\n{\n"W": 9,\n"H": 0\n}', lines(1, 2)],
  ['too many puzzles', `0 1 1\n${'1 1 1\n'.repeat(1100)}0 1 1`, lines(1, 1001)],
])('the faults of %s', (_, input, places) => expect(placesIn(input)).toEqual(places));

test.each([
  [20, undefined],
  [21, true],
])('of %i, twenty are listed, and moreErrors is %s', (count, moreErrors) => {
  const refusal = refusalOf('0 1 1\n'.repeat(count));
  expect(toProblem(refusal, 'id')).toMatchObject({ errors: { length: 20 }, moreErrors });
  expect(messagesOf(refusal).slice(20)).toEqual(moreErrors ? [expect.stringContaining('more errors')] : []);
});

test("advice about lost characters replaces only the advice, even if the user's text has a semicolon", () => {
  const refusal = refusalOf('W,H,seed\n9,a; b\ufffd,86');
  expect(refusal.message).toMatch(/^line 2: H is "a; b\ufffd"; the text is not UTF-8.*octet-stream$/);
  expect(refusal.pageMessage).toMatch(/^line 2: H is "a; b\ufffd"; some characters were lost.*itself instead$/);
});

test('very long bad rows, which are slow to read, end the list early', () => {
  const refusal = refusalOf(`W,H,seed,note\n${`x,1,1,${'a'.repeat(60_000)}\n`.repeat(5)}`);
  expect([refusal.faults.length, refusal.hasMore]).toEqual([2, true]);
});
