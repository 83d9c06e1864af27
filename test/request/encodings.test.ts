import { expect, test } from 'vitest';
import { EVENT_LIMITS } from '../../functions/contract/limits.ts';
import { cellsOf } from '../../functions/request/index.ts';
import { requestOf } from '../support/read.ts';

const utf8 = (text) => Buffer.from(text);
const legacy = (text) => Buffer.from(text, 'latin1');

function read(parts, keepColumns = true) {
  const { items, warnings } = requestOf(Buffer.concat(parts), { limits: EVENT_LIMITS, keepColumns });
  return { names: Array.from(items, ({ row }) => row && cellsOf(row)[0]), warnings: warnings.list };
}

test.each(['\n', '\r\n', '\r'])('with %j, one row in Windows-1252 changes no other, and is named', (end) => {
  const file = [utf8(`name,W,H,seed${end}Zoë,9,10,86${end}`), legacy(`René,3,4,5${end}`), utf8('道,1,1,1')];
  const warnings = [expect.stringMatching(/^line 3: it is not UTF-8, though line 2 is.*Windows-1252/)];
  expect(read(file)).toEqual({ names: ['Zoë', 'René', '道'], warnings });
  expect(read(file, false).warnings).toEqual([]);
});

test('wherever a chunk ends, a row is decoded as a whole', () => {
  // On its own, the row's first cell would be valid UTF-8.
  const stray = legacy('Ã©,3,4,5,é\n');
  const rows = 3850;
  for (let shift = 40; shift < 75; shift++) {
    const before = `name,W,H,seed,n${' '.repeat(shift)}\n${'café,9,10,86,é\n'.repeat(rows)}`;
    const { names, warnings } = read([utf8(before), stray, utf8('café,9,10,86,é\n'.repeat(10))]);
    expect(names.flatMap((name, at) => (name === 'café' ? [] : [at, name]))).toEqual([rows, 'Ã©']);
    expect(warnings).toEqual([expect.stringMatching(`^line ${rows + 2}: `)]);
  }
});

test('a file that is wholly Windows-1252 gets no warning', () => {
  expect(read([legacy('name,W,H,seed\nRené,3,4,5\nplain,1,1,1\n\x80,1,1,1')])).toEqual({
    names: ['René', 'plain', '€'],
    warnings: [],
  });
});

test('the warning is shown though twenty others come before it', () => {
  const { warnings } = read([utf8(`name,W,H,seed\n${'é,9,10,1.73E+06\n'.repeat(21)}`), legacy('é,3,4,5')]);
  expect([warnings[0], warnings.length, warnings[20]]).toEqual([
    expect.stringMatching(/^line 23/),
    21,
    '2 more warnings are not shown',
  ]);
});
