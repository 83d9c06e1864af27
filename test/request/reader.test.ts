import { describe, expect, test } from 'vitest';
import { MAX_BYTES } from '../../functions/contract/limits.ts';
import { FIRST } from '../support/cases.ts';
import { read as parse } from '../support/read.ts';

const LISTED = { xTolls: [1, 3], yTolls: [2, 5] };

describe('one puzzle', () => {
  test.each([
    [FIRST],
    [{ w: '9', h: ' 10 ', SEED: '86', note: 'ignored' }],
    [JSON.stringify(FIRST)],
    [JSON.stringify(JSON.stringify(FIRST))],
    ['9 10 86'],
    ['"9 10 86\\n"'],
    ['W=9&H=10&seed=86'],
    ['w=9&w=9&H=10&seed=86&utm=1&utm=2\n'],
  ])('%j', (input) => {
    expect(parse(input)).toEqual({ puzzles: [FIRST], isBatch: false, listedTolls: 0, store: undefined });
  });

  test('listed tolls, as numbers or strings', () => {
    expect(parse({ XTOLLS: ['1', 3], yTolls: [2, 5], W: 2 }).puzzles).toEqual([LISTED]);
  });

  test('the ends of each range', () => {
    expect(parse('1 1 0\n1000000000 1e9 9007199254740991').puzzles).toEqual([
      { W: 1, H: 1, seed: 0 },
      { W: 1e9, H: 1e9, seed: Number.MAX_SAFE_INTEGER },
    ]);
  });
});

test.each([[[FIRST]], [{ puzzles: [FIRST] }], ['# title\n[\n{"W":9,"H":10,"seed":86}\n]']])(
  '%j is a batch',
  (input) => {
    expect(parse(input)).toMatchObject({ puzzles: [FIRST], isBatch: true });
  },
);

test.each([
  [{ ...FIRST, store: true }, true],
  [{ puzzles: [FIRST], Store: false }, false],
  [[FIRST, { ...FIRST, store: true }], true],
  ['W=9&H=10&seed=86&store=TRUE', true],
  ['W=9&H=10&seed=86&store=false', false],
])('%j says store is %s', (input, store) => {
  expect(parse(input).store).toBe(store);
});

test.each([
  [{ H: 10, seed: 86 }, 'W is missing; it must be a whole number from 1 to 1000000000'],
  [{ ...FIRST, H: '' }, 'H is empty; it must be a whole number from 1 to 1000000000'],
  [{ ...FIRST, seed: null }, 'seed is null; it must be a whole number from 0 to 9007199254740991'],
  [{ ...FIRST, seed: -1 }, 'seed is -1;'],
  [{ ...FIRST, seed: '9007199254740993' }, 'seed is "9007199254740993";'],
  [{ ...FIRST, seed: '4503599627370497.5' }, 'seed is "4503599627370497.5";'],
  [{ ...FIRST, W: 0 }, 'W is 0;'],
  [{ ...FIRST, W: 1e9 + 1 }, 'W is 1000000001;'],
  [{ ...FIRST, W: 9.5 }, 'W is 9.5;'],
  [{ ...FIRST, W: '0x10' }, 'W is "0x10";'],
  [{ ...FIRST, W: true }, 'W is true;'],
  [{ ...FIRST, W: [9] }, 'W is a list;'],
  [{ ...FIRST, W: { toString: 1 } }, 'W is an object;'],
  [{ ...FIRST, W: `\u001b[2J${'x'.repeat(99)}` }, `W is "\\u{1b}[2J${'x'.repeat(36)}…";`],
  [{ ...FIRST, w: 8 }, 'W is given twice, as 9 and 8'],
  ['W=9&W=8&H=10&seed=86', 'W is given twice, as "9" and "8"'],
  [{ ...FIRST, store: 'yes' }, 'store is "yes"; it must be true or false'],
  [{ store: false, puzzles: [{ ...FIRST, store: true }] }, 'store is given twice'],
  [{ ...LISTED, seed: 0 }, 'seed is 0 beside toll lists'],
  [{ ...LISTED, H: 3 }, 'H is 3; it must be 2'],
  [{ xTolls: [1] }, 'yTolls is missing; it must be a JSON list'],
  [{ ...LISTED, xTolls: [] }, 'xTolls is an empty list;'],
  [{ ...LISTED, yTolls: [2, 1e9 + 1] }, 'yTolls[1] is 1000000001; it must be a whole number from 0 to 1000000000'],
  [[FIRST, { ...FIRST, H: 0 }], 'puzzles[1]: H is 0;'],
  [[FIRST, '9 10 86'], 'puzzles[1]: found "9 10 86"; a puzzle is an object'],
  [[{ puzzles: [FIRST] }], 'a batch cannot hold another batch'],
  [{ ...FIRST, puzzles: [FIRST] }, 'a puzzle stands beside puzzles'],
  [{ puzzles: null }, 'puzzles is null; it must be a JSON list'],
  ['9 10 86\n\n9 10', 'line 3: "9 10" has 2 values, but a puzzle has 3'],
  ['{\n"W": 9,\n}', 'the JSON is not valid'],
  [[], 'no puzzle: the list is empty'],
  [' \n', 'no puzzle: the input is empty'],
  ['hello', 'no puzzle: found "hello"'],
  [null, 'found null'],
])('%j is refused', (input, message) => {
  expect(() => parse(input)).toThrow(expect.objectContaining({ name: 'InvalidRequest', status: 400 }));
  expect(() => parse(input)).toThrow(message);
});

describe('limits', () => {
  test('puzzles', () => {
    expect(parse(Array(1000).fill(FIRST)).puzzles).toHaveLength(1000);
    expect(() => parse(Array(1001).fill(FIRST))).toThrow('too many puzzles; the limit is 1000');
    expect(() => parse('9 10 86\n'.repeat(1001))).toThrow('line 1001: too many puzzles; the limit is 1000');
  });

  test('listed tolls count over the whole request', () => {
    const half = { xTolls: Array(100_000).fill(1), yTolls: Array(100_000).fill(1) };
    expect(parse([half, half]).listedTolls).toBe(400_000);
    expect(() => parse([half, half, LISTED])).toThrow('too many listed tolls; the limit is 400000');
  });

  test('brackets', () => {
    const withNote = (depth) => `{"W":9,"H":10,"seed":86,"note":${'['.repeat(depth)}${']'.repeat(depth)}}`;
    expect(parse(withNote(499_999)).puzzles).toEqual([FIRST]);
    expect(() => parse(withNote(500_000))).toThrow('too many lists and objects; the limit is 500000');
  });

  test('bytes', () => {
    expect(parse('9 10 86\n'.padEnd(MAX_BYTES)).puzzles).toEqual([FIRST]);
    expect(() => parse('9 10 86'.padEnd(MAX_BYTES + 1))).toThrow(expect.objectContaining({ status: 413 }));
  });
});
