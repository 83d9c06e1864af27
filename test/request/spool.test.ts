import { expect, test } from 'vitest';
import { EVENT_LIMITS } from '../../functions/contract/limits.ts';
import { requestOf } from '../support/read.ts';

test.each([['plain'], ['\ufeff道,😀\n\\u0000']])(
  'thousands of listed puzzles, bare rows and rows with the note %j come back whole, each time',
  (note) => {
    const ids = Array.from({ length: 1500 }, (_, id) => id);
    const lines = [
      ...ids.map((id) => `{"xTolls": [${id}], "yTolls": [1e9, 0]}`),
      ...ids.map((id) => `1e9 1 ${Number.MAX_SAFE_INTEGER - id}`),
      'note,W,H,seed\n,1,1,1\nW;H;seed;note',
      ...ids.map((id) => `9;1e1;${id};"${note}"`),
    ];
    const { rows } = requestOf(lines.join('\n'), { limits: EVENT_LIMITS, keepByDefault: true });
    const expected = [
      ...ids.map((id) => [{ xTolls: [id], yTolls: [1e9, 0] }]),
      ...ids.map((id) => [{ W: 1e9, H: 1, seed: Number.MAX_SAFE_INTEGER - id }]),
      [{ W: 1, H: 1, seed: 1 }, 0, ['', '1', '1', '1']],
      ...ids.map((seed) => [{ W: 9, H: 10, seed }, 1, ['9', '10', String(seed), note]]),
    ];
    const all = () => Array.from(rows, ({ puzzle, table, cells }) => (cells ? [puzzle, table, cells] : [puzzle]));
    expect([all(), all()]).toEqual([expected, expected]);
  },
);
