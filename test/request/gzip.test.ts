import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { MAX_BYTES } from '../../functions/contract/limits.ts';
import { FIRST } from '../support/cases.ts';
import { read } from '../support/read.ts';

describe('gzip', () => {
  test('is told by its first bytes, whatever it holds', () => {
    expect(read(gzipSync(Buffer.from('\ufeffW;H;seed\r\n9;10;86', 'utf16le'))).puzzles).toEqual([FIRST]);
    expect(read(Buffer.concat([gzipSync('9 10 86\n'), gzipSync('173838 165316 1734334')])).puzzles).toHaveLength(2);
  });

  test('unpacks up to the limit, and stops there, before the damage at its end', () => {
    expect(read(gzipSync('9 10 86\n'.padEnd(MAX_BYTES))).puzzles).toEqual([FIRST]);
    expect(() => read(gzipSync('9 10 86'.padEnd(MAX_BYTES + 1)))).toThrow(expect.objectContaining({ status: 413 }));
    expect(() => read(gzipSync(Buffer.alloc(4 * MAX_BYTES)).subarray(0, -20))).toThrow(
      'the unpacked input is too large',
    );
  });

  test('that is damaged says so', () => {
    expect(() => read(gzipSync('9 10 86').subarray(0, -4))).toThrow('the gzip is damaged or cut short');
    expect(() => read(gzipSync('9 10 86').toString())).toThrow('spoilt by being sent as text');
  });
});
