import { describe, expect, test } from 'vitest';
import { CLI_LIMITS, MAX_BYTES, MAX_JSON_BYTES } from '../../functions/contract/limits.ts';
import { FIRST } from '../support/cases.ts';
import { keptIn, read } from '../support/read.ts';
import { SLOW } from '../support/slow.ts';

describe('a file of many chunks', () => {
  test.each([
    ['utf8', '\r\n'],
    ['utf8', '\r'],
    ['utf16le', '\r\n'],
  ])('in %s with %j is read alike wherever a chunk ends', (encoding, lineEnd) => {
    const row = ['９,10,86,"😀', 'note"', ''].join(lineEnd);
    const chunkLength = 2 ** 20 / Buffer.byteLength(' ', encoding);
    for (let before = 15; before < 45; before++) {
      const file = `\ufeff${' '.repeat(chunkLength - before)}${lineEnd}W,H,seed,note${lineEnd}${row.repeat(3)}`;
      const [, ...rows] = keptIn(Buffer.from(file, encoding));
      expect(rows).toEqual(Array(3).fill(['9', '10', '86', `😀${lineEnd}note`]));
      expect(() => read(Buffer.from(`${file}9,10,x`, encoding))).toThrow(/^line 9: seed/);
    }
  });

  test('may be one JSON document of more than 6 MB, but no string is past its limit', SLOW, () => {
    const padded = (bytes) => Buffer.from(`[\n${`${' '.repeat(1023)}\n`.repeat(bytes / 1024)}[9, 10, 86]]`);
    expect(read(padded(MAX_BYTES), CLI_LIMITS).puzzles).toEqual([FIRST]);
    expect(() => read(padded(MAX_JSON_BYTES + MAX_BYTES), CLI_LIMITS)).toThrow('JSON document is too large');
    expect(() => read(Buffer.alloc(2 * MAX_JSON_BYTES, '9'), CLI_LIMITS)).toThrow(
      'one line or JSON document is too large',
    );
  });

  test('still keeps each listed puzzle small enough to be exact', () => {
    const puzzle = { xTolls: Array(400_000).fill(1), yTolls: [1] };
    expect(() => read(puzzle, CLI_LIMITS)).toThrow('the limit is 400000 in one puzzle');
  });
});
