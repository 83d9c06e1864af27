import { describe, expect, test } from 'vitest';
import { CLI_LIMITS, MAX_BYTES, MAX_STRING_BYTES } from '../../functions/contract/limits.ts';
import { FIRST } from '../support/cases.ts';
import { read } from '../support/read.ts';
import { SLOW } from '../support/slow.ts';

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
