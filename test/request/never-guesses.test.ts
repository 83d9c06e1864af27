import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { solve } from '../../functions/library.ts';
import { FIRST } from '../support/cases.ts';
import { forAll } from '../support/property.ts';
import { read } from '../support/read.ts';

/** Returns whether a file was read. If it was, it must have given these puzzles. */
function isReadRightly(file, puzzles) {
  let found = [];
  try {
    found = read(file).puzzles;
  } catch (error) {
    expect(error.message, file).toMatch(/^line \d+: .*; /);
    return false;
  }
  expect(found, file).toEqual(puzzles);
  return true;
}

const NAMES = {
  W: ['W', 'width', 'Breite', 'largeur', 'cols', '宽', 'number of columns', 'parcel_width'],
  H: ['H', 'height', 'Höhe', 'hauteur', 'rows', '高', 'number of rows'],
  seed: ['seed', 'X0', 'Startwert', 'graine', 'start', '种子', 'sead'],
};

test('under a header in any order and in any words, rows are read rightly or refused', async () => {
  const table = fc.record({
    names: fc.record(Object.fromEntries(Object.entries(NAMES).map(([key, names]) => [key, fc.constantFrom(...names)]))),
    order: fc.shuffledSubarray(['W', 'H', 'seed'], { minLength: 3 }),
    separator: fc.constantFrom(',', ';', '\t', ' | ', ' '),
    title: fc.constantFrom('', 'Tolls\n', '# by hand\n'),
  });
  const outcomes = new Set();
  await forAll(table, 1500, ({ names, order, separator, title }) => {
    const line = (values) => order.map((key) => values[key]).join(separator);
    outcomes.add(isReadRightly(`${title}${line(names)}\n${line(FIRST)}`, [FIRST]));
  });
  expect(outcomes.size).toBe(2);
});

test('a table with one cell dropped or added is read rightly or refused', async () => {
  const CELLS = {
    id: (n) => n,
    W: (n) => 10 + n,
    H: (n) => 20 + n,
    seed: (n) => 30 + n,
    trips: (n) => 40 + n,
    note: () => 'dry',
    more: () => '',
  };
  const table = fc.record({
    order: fc.shuffledSubarray(Object.keys(CELLS), { minLength: 7 }),
    kept: fc.subarray(['id', 'trips', 'note', 'more']),
    row: fc.nat(2),
    at: fc.nat(7),
    added: fc.constantFrom([], ['7'], ['x'], ['']),
  });
  const outcomes = new Set();
  await forAll(table, 3000, ({ order, kept, row, at, added }) => {
    const names = order.filter((name) => name in FIRST || kept.includes(name));
    const rows = [1, 2, 4].map((n) => names.map((name) => CELLS[name](n)));
    rows[row].splice(at % names.length, 1 - added.length, ...added);
    const puzzles = [1, 2, 4].map((n) => ({ W: 10 + n, H: 20 + n, seed: 30 + n }));
    outcomes.add(isReadRightly([names, ...rows].join('\n'), puzzles));
  });
  expect(outcomes.size).toBe(2);
});

test.each([
  ['W,map_width,map_height,seed\n1,9,10,86', 'W is named twice'],
  ['a_width,a_height,b_width,b_height,seed\n1,2,9,10,86', 'W is named twice'],
  ['map_width,lane_height,seed\n9,10,86', 'no column for W or H'],
  ['W,H,seed\n9,10,86\n# seed,W,H\n86,9,10', 'could be a new header'],
  ['9 10 86\n# seed W H\n86 9 10', 'could be a new header'],
  ['9 10 86\n# columns: seed, W, H\n86 9 10', 'could be a new header'],
  ['W,H,seed,note\n9,10,86,a\n# seed,W,H\n86,9,10', 'could be a new header'],
  ['# seed, rows, cols (2024)\n86,9,10', 'may give the order'],
  [',rows,cols\n1,9,10', 'line 1'],
  ['id,W,H,seed\n1,9,10,86\n"# 2",3,,5', 'line 3: H is empty'],
  ['id,W,H,sead\na,9,10,86\nW,H,seed\n3,4,5', 'no column for seed'],
  ['seed H W:\n[[86,10,9]]', 'line 2'],
  ['Start Breite Höhe\n[[86,9,10]]', 'line 1'],
  ['W,H,seed,note\n9,10,86,a\nx,x,x,by W H seed', 'line 3'],
  ['W,9,H,10,seed,86\nW,H,seed\n3,4,5', 'line 1'],
])('%j is refused', (file, message) => expect(() => read(file)).toThrow(message));

test('the library follows the same rule for names', () => {
  expect(solve({ map_width: 9, map_height: 10, map_seed: 86 }).answer).toBe(28207999);
  expect(() => solve({ H: 10, seed: 86, parcel_width: 40 })).toThrow('W is missing');
});
