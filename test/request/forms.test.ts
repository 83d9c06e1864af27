import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { CLI_LIMITS, MAX_BYTES, MAX_STRING_BYTES } from '../../functions/contract/limits.ts';
import { FIRST, SECOND } from '../support/cases.ts';
import { read } from '../support/read.ts';
import { SLOW } from '../support/slow.ts';

test.each([
  '９　１０　８６',
  '９，１０，８６',
  'W,H,seed,note\n９,１０,８６,小，大',
  '{"W": "９", "H": 10, "seed": 86}',
  'W=9 H=10 seed=86',
  'W = 9, H = 10, seed = 86',
  'seed: 86; height: 10; width: 9 # small',
  'input: W=9 H=10 seed=86 name=north',
  'Ｗ＝９　Ｈ＝１０　ｓｅｅｄ＝８６',
  'Width: 9\nHeight: 10\nSeed: 86',
  'Width: 500\nSeed: random\n9 10 86',
  'width=9&height=10&seed=86',
  '{"width": 9, "height": 10, "seed": 86}',
  '{"W": 9, "H": 10, "seed": 86, "width": 1, "Width": 2, "Items": []}',
  '[9, 10, 86]',
  '["9", "10", "86"]',
])('%j is one puzzle', (input) => expect(read(input)).toMatchObject({ puzzles: [FIRST], isBatch: false }));

test.each([
  'W=9 H=10 seed=86\nW=173838 H=165316 seed=1,734,334',
  'W=9\nH=10\nseed=86\n\nseed=1734334\nW=173838 H=165316',
  'W=9&H=10&seed=86\nW=173838&H=165316&seed=1734334',
  '[[9, 10, 86], [173838, 165316, 1734334]]',
  '[9, 10, 86]\n[173838, 165316, 1734334]',
  '{"puzzles": [[9, 10, 86], {"W": 173838, "H": 165316, "seed": 1734334}]}',
])('%j is two', (input) => expect(read(input)).toMatchObject({ puzzles: [FIRST, SECOND], isBatch: true }));

test.each([
  ['W=9 H=10', 'line 1: seed is missing'],
  ['W=9\nH=10\nW=3\nH=4\nseed=5', 'line 1: seed is missing'],
  ['W=9 H=10 seed=86 W=8', 'W is given twice'],
  ['W=9 H=10 seed=86 87', 'seed is "86 87"'],
  ['W=9\nH=10\nseed=86\nW=9 H=ten seed=86', 'line 4: H is "ten"'],
  ['height,width,n\n10,9,86', 'a header must name all'],
  ['[9, 10]', 'found a list of 2; as a list, a puzzle is [W, H, seed]'],
  ['[[9, 10, 86], [1, 2, 3, 4]]', 'puzzles[1]: found a list of 4'],
  ['[9, 10.5, 86]', 'H is 10.5'],
])('%j is refused', (input, message) => expect(() => read(input)).toThrow(message));

describe('gzip', () => {
  test('is told by its first bytes, whatever it holds', () => {
    expect(read(gzipSync(Buffer.from('\ufeffW;H;seed\r\n9;10;86', 'utf16le'))).puzzles).toEqual([FIRST]);
    expect(read(Buffer.concat([gzipSync('9 10 86\n'), gzipSync('173838 165316 1734334')])).puzzles).toHaveLength(2);
  });

  test('unpacks up to the limit, and stops there, before the damage at its end', () => {
    expect(read(gzipSync('9 10 86'.padEnd(MAX_BYTES))).puzzles).toEqual([FIRST]);
    expect(() => read(gzipSync('9 10 86'.padEnd(MAX_BYTES + 1)))).toThrow(expect.objectContaining({ status: 413 }));
    expect(() => read(gzipSync(Buffer.alloc(4 * MAX_BYTES)).subarray(0, -20))).toThrow(
      'the unpacked input is too large',
    );
  });

  test('that is damaged says so', () => {
    expect(() => read(gzipSync('9 10 86').subarray(0, -4))).toThrow('the gzip is damaged or cut short');
    expect(() => read(gzipSync('9 10 86').toString())).toThrow('send it as application/gzip');
  });
});

describe('a file of many chunks', () => {
  test.each([
    ['utf8', '\r\n'],
    ['utf8', '\r'],
    ['utf16le', '\r\n'],
  ])('in %s with %j is read alike wherever a chunk ends', SLOW, (encoding, lineEnd) => {
    const row = ['９,10,86,"😀', 'note"', ''].join(lineEnd);
    for (let shift = 0; shift < Buffer.byteLength(row); shift++) {
      const file = `${' '.repeat(shift)}W,H,seed,note${lineEnd}${row.repeat(4000)}`;
      expect(read(Buffer.from(file, encoding), CLI_LIMITS).puzzles).toEqual(Array(4000).fill(FIRST));
      expect(() => read(Buffer.from(`${file}9,10,x`, encoding), CLI_LIMITS)).toThrow(/^line 8002: seed/);
    }
  });

  test('may be one JSON document of more than 6 MB, but no string is past its limit', SLOW, () => {
    const padded = (bytes) => Buffer.from(`[\n${`${' '.repeat(1023)}\n`.repeat(bytes / 1024)}[9, 10, 86]]`);
    expect(read(padded(MAX_BYTES), CLI_LIMITS).puzzles).toEqual([FIRST]);
    expect(() => read(padded(MAX_STRING_BYTES), CLI_LIMITS)).toThrow('the JSON document');
    expect(() => read(Buffer.alloc(MAX_STRING_BYTES + 1, '9'), CLI_LIMITS)).toThrow('the line is too large');
  });

  test('still keeps each listed puzzle small enough to be exact', () => {
    const puzzle = { xTolls: Array(400_000).fill(1), yTolls: [1] };
    expect(() => read(puzzle, CLI_LIMITS)).toThrow('the limit is 400000 in one puzzle');
  });
});
