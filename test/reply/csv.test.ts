import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { csvWriter } from '../../functions/reply/csv.ts';
import { solvePuzzle } from '../../functions/solver/solve.ts';
import { forAll } from '../support/property.ts';
import { read, requestOf } from '../support/read.ts';
import { competingTables, isReadable } from '../support/tables.ts';

function answerTable(file, options) {
  const request = requestOf(file, { keepByDefault: true });
  const { start, each } = csvWriter(request, { isFile: true, ...options });
  return [...start].join('') + Array.from(request.rows, (row) => each(row, solvePuzzle(row.puzzle))).join('');
}

test("where one table's note would outrank another's name, the puzzle's columns get the plain names", () => {
  expect(answerTable('id,grid_width,H,seed\na,9,10,86\nW,H,seed,width\n3,4,5,wide')).toBe(
    'id,W,H,seed,width,answer\na,9,10,86,,28207999\n,3,4,5,wide,8035310\n',
  );
});

test('whatever comes back, sent again, gives the same answers', async () => {
  let readable = 0;
  await forAll(competingTables, 1000, (file) => {
    if (!isReadable(file)) return;
    readable++;
    const table = answerTable(file);
    expect(read(table).puzzles, table).toEqual(read(file).puzzles);
  });
  expect(readable).toBeGreaterThan(500);
});

test.each([
  ['a,9,10,86,b', 'a,9,10,86,b'],
  ['a,09,10,86,b', 'a,9,10,86,b'],
  ['a,9,1e1,86,b', 'a,9,10,86,b'],
  ['"a",9,10,86,b', 'a,9,10,86,b'],
  ['a,9,10,86# c', 'a,9,10,86,'],
  ['a,9,10,86,b,', 'a,9,10,86,b'],
  ['a 9 10 86 b', 'a,9,10,86,b'],
])('the row %j comes back as %j', (row, kept) => {
  expect(answerTable(`id,W,H,seed,note\n${row}`)).toBe(`id,W,H,seed,note,answer\n${kept},28207999\n`);
});

test('a formula is made text, in a name too, and a plain value is left alone', () => {
  const formulas = [
    '=1+1',
    '+A1',
    '-A1',
    '-1+1',
    '-2+3',
    '@SUM(A1)',
    ' =1',
    '\t1',
    '＝1',
    '-1e3x',
    '-$A$1',
    '-R$5',
    '-5%+1',
    '--1',
    '+44 20 7946 0958',
  ];
  const numbers = [
    '-5',
    '+3.25',
    '-1,5',
    '-1e-3',
    '-5.99%',
    '-1,000.00',
    '-1.000,00',
    '-1\xa0000 €',
    '-$5',
    "+1'000",
    '-17,34,334',
  ];
  const plain = [...numbers, '-', '+', '--', ' -   ', 'a=b', "'x"];
  const rows = [...formulas, ...plain].map((cell) => `9,10,86,"${cell}"\n`).join('');
  const records = parse(answerTable(`W,H,seed,=name\n${rows}`), { bom: true });
  expect(records.map((cells) => cells[3])).toEqual(["'=name", ...formulas.map((cell) => `'${cell}`), ...plain]);
});

test.each([
  ['typed puzzles', '9 10 86 # a;b\n3 4 5', 'W,H,seed,answer\n9,10,86,28207999\n3,4,5,8035310\n'],
  ['JSON', '[{"xTolls": [1, 3], "yTolls": [2, 5]}]', 'W,H,seed,answer\n2,2,,16\n'],
  [
    'files that were joined, each with its mark',
    '\ufeff"a, b",W,H,seed\nx,9,10,86\n'.repeat(2),
    `"a, b",W,H,seed,answer\n${'x,9,10,86,28207999\n'.repeat(2)}`,
  ],
  [
    'quotes in a padded table',
    'a, b, W, H, seed\n"Big" lot , "x, y" , 9, 10, 86',
    'a,b,W,H,seed,answer\n"""Big"" lot","x, y",9,10,86,28207999\n',
  ],
  [
    'a # in a free-form cell',
    'W H seed id\n9 10 86 lot#5\n3 4 5 b # c',
    'W,H,seed,id,answer\n9,10,86,lot#5,28207999\n3,4,5,b,8035310\n',
  ],
  ['three columns', 'random_seed;Height;w\n86;10;9', 'random_seed;Height;w;answer\n86;10;9;28207999\n'],
  ['no header', '9;10;86', 'W;H;seed;answer\n9;10;86;28207999\n'],
  ['Markdown', '| id | W | H | seed |\n|-|--|-|-|\n| a | 9 | 10 | 86 |', 'id,W,H,seed,answer\na,9,10,86,28207999\n'],
  [
    'earlier answers',
    'answer,W,H,seed,answer_1,Answer\na,9,10,86,b,c',
    'answer_2,W,H,seed,answer_1,Answer_3,answer\na,9,10,86,b,c,28207999\n',
  ],
  [
    'different tables',
    '3 4 5\nid,W,H,seed\na,9,10,86\nseed;note;width;H;id\n5;x;3;4;b\nW H seed\n9 10 86',
    'id,W,H,seed,note,answer\n,3,4,5,,8035310\na,9,10,86,,28207999\nb,3,4,5,x,8035310\n,9,10,86,,28207999\n',
  ],
])('the table that is given back for %s', (_, input, csv) => expect(answerTable(input)).toBe(csv));

test.each([
  ['a;=1+1;b', "a;'=1+1;b"],
  ['a, @b\t-c', "a,' @b\t'-c"],
  ['a;"=1', 'a;\'"=1'],
  ['a\r\n=1', "a\r\n'=1"],
  ['a;-5,1+A1', "a;'-5,1+A1"],
  ['a;-1,5;+;-;b', 'a;-1,5;+;-;b'],
  ['1,-2,-3%', '1,-2,-3%'],
])('a formula that another separator would uncover in %j is made text too', (cell, guarded) => {
  const cellIn = (options) => parse(answerTable([{ W: 9, H: 10, seed: 86, cell }], options))[1][3];
  expect([cellIn(), cellIn({ formulaGuard: false })]).toEqual([guarded, cell]);
});

test.each([
  [`W,H,seed${',a'.repeat(16_382)}\n9,10,86`, '16385 columns; the limit is 16384'],
  [`W,H,seed${',a'.repeat(9000)}\n${'9,10,86\n'.repeat(1000)}`, 'far more empty cells'],
])('a CSV that is too wide is refused (%#)', (input, message) => expect(() => answerTable(input)).toThrow(message));
