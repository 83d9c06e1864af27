import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InvalidRequest } from '../../functions/contract/errors.ts';
import { FIELD_OF_WORD, MAY_NAME_SEED, nameOf, wordsOf } from '../../functions/request/values/names.ts';
import { FIRST } from '../support/cases.ts';
import { forAll } from '../support/property.ts';
import { readWithWarnings as read } from '../support/read.ts';

const OTHER = { W: 3, H: 4, seed: 5 };

test.each([
  ['**Grid width**', ['grid', 'width']],
  ['gridWidth', ['grid', 'width']],
  ['RNGSeed', ['rng', 'seed']],
  ['X(0)', ['x0']],
  ['Höhe', ['höhe']],
])('the words of %s', (cell, words) => expect(wordsOf(cell)).toEqual(words));

test.each([...FIELD_OF_WORD])('the quick tests let %s through, in capitals and at full width too', (word, field) => {
  const wide = word.replace(/./g, (char) => String.fromCharCode(char.charCodeAt(0) + 0xfee0));
  for (const name of [word, word.toUpperCase(), wide, wide.toUpperCase()]) {
    expect([nameOf(name)?.field, MAY_NAME_SEED.test(name)]).toEqual([field, field === 'seed']);
  }
});

describe('is read with no warning', () => {
  test.each(
    Object.entries({
      'longer names': 'grid_width,grid_height,random_seed\n9,10,86\n',
      'longer names, seed first': 'random_seed,grid_width,grid_height\n86,9,10\n',
      'longer names between spaces': 'rngSeed gridH gridW\n86 10 9',
      'longer names with units, beside an id': 'id;Seed value;Height (roads);Width (roads)\na;86;10;9',
      'longer names as keys': '{"random_seed": 86, "grid_width": 9, "grid_height": 10}',
      'longer names for named values': 'random_seed: 86\ngrid_width: 9\ngrid_height: 10',
      'a note that is nearly a name': 'Weight = 5\n\nWidth = 9\nHeight = 10\nSeed = 86',
      'x0 beside the seed': 'W,H,seed,x0,random_seed\n9,10,86,5,5',
      'X0 for the seed': 'X0,Width,Height\n86,9,10\n',
      'bold names in Markdown': '| **seed** | **W** | **H** |\n|---|---|---|\n| 86 | 9 | 10 |\n',
      "names in SQLite's quotes": "'seed','H','W'\n86,10,9\n",
      'a name with a # after it': 'Seed #,W,H\n86,9,10\n',
      'exact names beside longer ones': 'lane_width,W,H,seed,seed_cost\n2,9,10,86,4\n',
      'a whole word beside a unit': 'time_h,grid_height,grid_width,seed\n50,10,9,86',
      'the example as published': 'input:\n9 10 86\n',
      'a title in words': 'Tolls for Monday\n9 10 86',
      'a title in the first cell': 'Monday,,\n9,10,86',
      'a title above a header': 'North,South,East\n\nseed,W,H\n86,9,10\n',
      'a title that names fields, above a header': 'Seed study, width sweep, height sweep\nW,H,seed\n9,10,86',
      'notes above a header': 'Version: 2\nRun: 7\nRows: 1\nW,H,seed\n9,10,86',
      'plain comments': '# my three puzzles\n# seed is random\n# 1 2 3\n9 10 86 # small\n#4 5 6',
      'a comment with a date, under an id': 'id,W,H,seed\n# on March 3, 2026\na,9,10,86',
      "NumPy's header": '# W H seed\n9 10 86',
      "NumPy's numbers": '9.000000000000000000e+00 1.000000000000000000e+01 8.600000000000000000e+01\n',
    }),
  )('%s', (_, text) => expect(read(text)).toEqual({ puzzles: [FIRST], warnings: [] }));

  test.each(['1e9', '2.5e6', '1.25e8', '1e+06', '1.00E+09', '1.734334e+06'])('the number %s', (seed) => {
    expect(read(`9 10 ${seed}`)).toEqual({ puzzles: [{ ...FIRST, seed: Number(seed) }], warnings: [] });
  });
});

describe('is read with a warning', () => {
  test.each([
    ['a header in another language', 'Breite;Höhe;Startwert\n9;10;86\n', /^line 1: "Breite;.*order W, H, seed/],
    ['x0 over a longer name', 'id,W,H,random_seed,x0\na,9,10,5,86', /^line 1: "x0" .* seed, and not "random_seed"/],
    ['the same in JSON', '[{"W": 9, "H": 10, "rngSeed": 5, "X0": 86}]', /^puzzles\[0\]: "X0" .* not "rngSeed"/],
    ['the same in named values', 'W=9 H=10 seed_1=5 x0=86', /^line 1: "x0" .* not "seed_1"/],
    ['unknown names', 'input:\na,b,c\n9,10,86\n', /^line 2: "a,b,c" was skipped/],
    ['unknown names of several words', 'Anzahl Spalten Anzahl Zeilen Start\n9 10 86', /^line 1/],
    ['one unknown name', 'Width Height Start\n9 10 86', /^line 1/],
    ['unknown names in a comment', '# a,b,c\n9,10,86', /^line 1/],
    ['a comment that hints at another order', '# height width start\n9 10 86', /^line 1/],
    ['a title that hints at another order', 'Results by seed and width\n9 10 86', /^line 1/],
    ['a title that mentions a field', 'Tolls, width study, draft\n9,10,86', /^line 1/],
    ['a comment that contradicts the header', 'H,W,seed\n# seed,W,H\n10,9,86', /^line 2: .*order H, W, seed/],
    ['a row wider than its header', 'W,H,seed,note\n9,10,86,1,\n', /^line 2: "9,10,86,1," has more cells/],
    ['a row with an id of #2 and no seed', 'id,W,H,seed\na,9,10,86\n#2,9,10,\n', /^line 3: "#2,9,10," .* row/],
    ['three misspelt names', 'Widht: 3\nHieght: 4\nSeeed: 5\n\nW=9 H=10 seed=86', /^line 1: .* may start a puzzle/],
    ['a misspelt name above a header', 'Width: 3\nHeight: 4\nSeeed: 5\nW,H,seed\n9,10,86', /^line 1/],
  ])('%s', (_, text, warning) => {
    expect(read(text)).toEqual({ puzzles: [FIRST], warnings: [expect.stringMatching(warning)] });
  });

  test.each([
    ['W,H,seed\n9,10,1.73433e+06\n', 'line 2: "1.73433e+06"'],
    ['9;10;1,73433E+06', 'line 1: "1,73433E+06"'],
    ['W=9 H=10 seed=1.73433e6', 'line 1: "1.73433e6"'],
    [{ Items: [{ ...FIRST, seed: '1.73433e+06' }] }, 'Items[0]: "1.73433e+06"'],
  ])('the rounded seed in %j', (input, start) => {
    const warnings = [expect.stringContaining(`${start} may have been rounded`)];
    expect(read(input)).toEqual({ puzzles: [{ ...FIRST, seed: 1734330 }], warnings });
  });

  test('twenty are given, and then the number of the rest', () => {
    const warningsFor = (rows) => read('9 10 1.73E+06\n'.repeat(rows)).warnings;
    expect(warningsFor(20)).toHaveLength(20);
    expect(warningsFor(25).slice(19)).toEqual([expect.stringMatching(/^line 20:/), '5 more warnings are not shown']);
  });

  test('once, though the text is read again for a decimal mark', () => {
    expect(read('a;b;c\n1.000;10;86\n5;5;1.734.334').warnings).toHaveLength(1);
  });
});

describe('is refused', () => {
  const records = 'orient="records"';
  test.each([
    ['height before width', 'Height Width Start\n10 9 86\n', /^line 1: "Height Width Start" looks like a header/],
    [
      'names of two words, in another order',
      'Random seed  Grid width  Grid height\n86 9 10',
      /^line 1: .*another order/,
    ],
    ["NumPy's header comment", '# columns: seed W H\n86 9 10\n', /^line 1: .*another order; remove the #/],
    ['the same, between two tables', '9 10 86\n# seed W H\n86 9 10\n', /^line 2: .*another order/],
    ['a wide header of other names', 'id,cols,rows,seed\na,9,10,86', /^line 1: .* it does not name W or H$/],
    ['the same between spaces', 'My grids\nid width rows start\na 9 10 86', /^line 2: .* not name H or seed$/],
    ['a wide header of unknown names', 'a;b;c;d\n1;9;10;86', /^line 1: .* not name W or H or seed$/],
    ['a wide row under a title', 'Tolls for last Monday\n1 9 10 86', /^line 2: .*other columns need a header/],
    [
      "a message of Amazon's extended SQS client",
      '["software.amazon.payloadoffloading.PayloadS3Pointer",{"s3BucketName":"b","s3Key":"k"}]',
      /extended SQS client.*under inputs\//,
    ],
    ['a BigInt', { ...FIRST, seed: 86n }, 'seed is 86n, which is a BigInt (convert it with Number())'],
    ['a mix of commas and spaces', '9,10 86', 'W is "9,10"'],
    ['an id, and no seed', 'id,width,height\n1,9,10\n', /^line 1: .*must name all of W, H and seed/],
    ["R's row numbers, and no seed", '"","width","height"\n"1",9,10\n', /^line 1: .*seed/],
    ['names that are not separated as the rows are', 'seed list, width, height\n86 9 10', /^line 1: .*another order/],
    ["pandas' column numbers", ',0,1,2\n0,9,10,86', /^line 1: .*name the columns/],
    ["pandas' JSON with no names", '{"0":{"0":9},"1":{"0":10},"2":{"0":86}}', records],
    ["the foot of SQLite's box", '9 10 86\n└──┴──┘', /^line 2: .* is no puzzle; remove the line/],
    ['a speed, and no height', 'width,km/h,seed\n9,50,86', /^line 1: .*must name all/],
    ['units under longer names', 'id,grid_width,grid_height,seed\n,m,m,\na,9,10,86', /^line 2: .* is no puzzle/],
    ['two equally good names', 'lane_width,grid_width,H,seed\n2,9,10,86', /W twice, as "lane_width" and "grid_width"/],
    ['a bad value under longer names', 'random_seed,grid_width,grid_height\n86,x,10', /^line 2: W is "x"/],
    ['a misspelt name', 'Width: 9\nHeight: 10\nSeeed: 86\n\nWidth: 3\nHeight: 4\nSeed: 5\n', /^line 1: .*spelt/],
    ...['Widht = 9\nHeight = 10\nSeed = 86', 'Version = 2\nWidth = 9\nHieght = 10\nSeed = 86'].map((first) => [
      'a misspelt name that shifts the puzzles after it',
      `${first}\nWidth = 3\nHeight = 4\nSeed = 5`,
      /^line (?:1: "Widht|3: "Hieght).*spelt/,
    ]),
    ['a short puzzle below a note', 'Version = 2\nWidth = 9\nHeight = 10\nSeed = 86\nWidth = 3', /^line 5: /],
    ['a list under another key', { count: 1, data: [FIRST] }, 'under the key "data"; call that key "puzzles"'],
    ["pandas' default JSON", '{"W":{"0":9},"H":{"0":10},"seed":{"0":86}}', records],
    ['columns as lists', { W: [9], H: [10], seed: [86] }, records],
    ["pandas' orient=index", { 0: FIRST }, records],
    ["pandas' orient=split", { columns: ['seed', 'W', 'H'], data: [[86, 9, 10]] }, records],
    ["jq's default", [FIRST, OTHER].map((one) => JSON.stringify(one, null, 2)).join('\n'), 'one on each line'],
    ['an indented document after a plain one', `[9,10,86]\n${JSON.stringify(OTHER, null, 2)}`, 'one on each line'],
  ])('%s', (_, input, cause) => expect(() => read(input)).toThrow(cause));
});

test('a table is read rightly, refused or warned of, whatever its names, order and separator', async () => {
  const known = { W: ['W', 'w', 'Width'], H: ['H', 'HEIGHT', 'height'], seed: ['seed', 'Seed', 'X0', 'X(0)'] };
  const unknown = ['a', 'Breite', 'Höhe', 'Startwert', 'cols', 'rows', 'n', 'V1', '幅', 'Anzahl Zeilen', 'Seeed', 'id'];
  const decorations = ['**_**', "'_'", '"_"', '[_]', '_:', 'grid-_', 'my _', '_ (roads)', '_.value', '`_`'];
  const nameFor = (field) => {
    const plain = fc.constantFrom(...known[field]);
    const decorated = fc.tuple(plain, fc.constantFrom(...decorations)).map(([name, form]) => form.replace('_', name));
    const understood = fc.oneof(plain, decorated).map((name) => ({ field, name, isKnown: true }));
    return fc.oneof(
      understood,
      understood,
      fc.constantFrom(...unknown).map((name) => ({ field, name })),
    );
  };
  const table = fc.record({
    columns: fc.tuple(...Object.keys(known).map(nameFor)).chain((all) => fc.shuffledSubarray(all, { minLength: 3 })),
    separator: fc.constantFrom(',', ', ', ';', '\t', '|', ' | ', ' ', '   '),
    title: fc.constantFrom('', 'input:\n', '# a note\n\n'),
  });
  const seen = new Set();
  await forAll(table, 10_000, ({ columns, separator, title }) => {
    const rows = [FIRST, OTHER].map((puzzle) => columns.map(({ field }) => puzzle[field]));
    const text = title + [columns.map(({ name }) => name), ...rows].map((cells) => cells.join(separator)).join('\n');
    const mustBeRead = columns.every(({ isKnown }) => isKnown) && separator.trim() !== '';
    try {
      const { puzzles, warnings } = read(text);
      if (mustBeRead || warnings.length === 0) expect([puzzles, warnings], text).toEqual([[FIRST, OTHER], []]);
      seen.add(warnings.length > 0 ? 'warned' : 'read');
    } catch (error) {
      if (mustBeRead || !(error instanceof InvalidRequest)) throw error;
      seen.add('refused');
    }
  });
  expect(seen).toEqual(new Set(['read', 'warned', 'refused']));
});
