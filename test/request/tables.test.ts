import { stringify } from 'csv-stringify/sync';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MAX_SKIPPED_LINES } from '../../functions/contract/limits.ts';
import { FIRST } from '../support/cases.ts';
import { forAll } from '../support/property.ts';
import { keptIn, read } from '../support/read.ts';
import { SLOW } from '../support/slow.ts';

const OTHER = { W: 3, H: 4, seed: 5 };
const puzzlesIn = (text) => read(Buffer.from(text)).puzzles;

test.each([
  ['an unquoted #id before a cell of two lines', 'id,note,W,H,seed\n1,dry,9,10,86\n#2,"wet\nslow",3,4,5\n'],
  ['a comment that names the columns', 'id,W,H,seed\n#a,9,10,86\n# id,W,H,seed\n# H and W come from the seed\nb,3,4,5'],
  ['empty lines between the rows', 'id,W,H,seed\r\r\n"a\n\nb",9,10,86\r\r\n \r\r\nb,3,4,5\r\r\n'],
  ['any text above the header', 'Seed: 5\nReport 12 of 30, by height and width\n2026 budget\nW,H,seed\n9,10,86\n3,4,5'],
  ['numbers after a note of two lines', 'id,W,H,seed,note,a,b,c\n1,9,10,86,"x,\ny",1,2,3\n2,3,4,5,,,,'],
  ['a quoted id that starts with #', 'name,W,H,seed\na,9,10,86\n"#2, north",3,4,5\n'],
  ['the same between spaces', 'name W H seed\na 9 10 86\n"#2 north" 3 4 5\n'],
  [
    'comments with quotes and numbers',
    'name,W,H,seed\n# checked on Monday\n"# checked, again",,,\n# he said, "no\n# 1 2 3\na,9,10,86\n#N/A,3,4,5',
  ],
  ['line breaks in the first cell', 'note,W,H,seed\n"was 5 6 7\nnow larger",9,10,86\n"\nsecond line",3,4,5\n'],
  [
    'a note with numbers on its second line',
    'W,H,seed,notes\n9,10,86,"checked\nagain on 2026-03-04"\n3,4,5,"6,7,8,one line"',
  ],
  ['a line break in the header', 'W,H,seed,"notes\n(free text)"\n9,10,86,x\n3,4,5'],
  ['a second table with another separator', '"notes\n(free text)",W,H,seed\nx,9,10,86\n"a\nb";seed;H;W\ny;5;4;3'],
  ['years as column names', 'W,H,seed,2024,2025,2026\n# by year\n9,10,86,1,2,3\n3,4,5,1,2,3'],
  ['a first name that starts with #', '#id,W,H,seed\na,9,10,86\nb,3,4,5'],
  ['a first name in brackets', '[id],W,H,seed\na,9,10,86\nb,3,4,5'],
  ['a note that looks like a header', 'note,W,H,seed\n"W H seed\nas agreed",9,10,86\nb,3,4,5\n'],
  ['cells that hold the three names', 'a,b,c,W,H,seed\nW,H,seed,9,10,86\n,,,3,4,5'],
  [
    'stray quotes in a title, a cell and a comment',
    'Pipes of 5"\nname,W,H,seed\n"big" one,9,10,86 # a, "b\n"a, b",3,4,5',
  ],
  ['rare line breaks inside a cell', 'W,H,seed,note\n9,10,86,a\vb\u2028c\n3,4,5,'],
  ['the same in the first row, under longer names', 'note,grid_width,grid_height,random_seed\na\vb,9,10,86\nc,3,4,5'],
  ['the same under years', 'note,W,H,seed,2024,2025,2026\na\fb,9,10,86\nc,3,4,5'],
  [
    'a line of a note that is wider than the table',
    'W,H,seed,note\n9,10,86,"tried:\n11, 12, 13, 14, 15, 16\nno good"\n3,4,5,',
  ],
  ['a title that names the seed', 'Seed: random\n\nW=9\nH=10\nseed=86\n3 4 5'],
  ['X(0) for the seed', 'W,H,X(0)\n9,10,86\n3,4,5'],
  ['X(0) beside the seed', 'W,H,seed,X(0)\n9,10,86,1\n3,4,5,1'],
  ['X(0) in named values', 'W = 9, H = 10, X(0) = 86\nx(0): 5\nW: 3\nH: 4'],
  ['X(0) in JSON', '[{"W": 9, "H": 10, "X(0)": 86}, {"width": 3, "height": 4, "x(0)": 5}]'],
])('two puzzles are read despite %s', (_, text) => expect(puzzlesIn(text)).toEqual([FIRST, OTHER]));

test.each([
  ['a bad value after a quoted #id', 'id,W,H,seed\n1,9,10,86\n"#2, north",3,x,5\n', /^line 3: H is "x"/],
  ["a spreadsheet's errors", 'W,H,seed\n9,10,86\n#N/A,#N/A,#N/A\n', /^line 3: "#N\/A,.* is no puzzle/],
  [
    'a row swallowed by the last cell',
    'W,H,seed,note\n9,10,86,"a\n3,4,5,b"\n',
    /^line 2: a quoted cell .* a whole row/,
  ],
  [
    'a row swallowed by the first cell',
    'note,W,H,seed\n"a,9,10,86\nb",3,4,5\n',
    /^line 2: a quoted cell .* a whole row/,
  ],
  ['a swallowed row with empty cells to spare', 'W,H,seed,note\n9,10,86,"a\n3,4,5,b,,\n1,1,1,c,d"', /a whole row/],
  ['a swallowed row with a comment', 'id,W,H,seed\n"a\nb,3,4,5 # one, two\nc",9,10,86', /a whole row/],
  ['a row swallowed by the header', 'W,H,seed,"note\n9,10,86,a"\n3,4,5,b', /^line 1: a quoted cell .* a whole row/],
  ['two quotes that open', 'id,note,W,H,seed\n1,"a,9,10,86\n2,"b,3,4,5\n', /^line 2: .* a whole row/],
  ['digits after a closing quote', 'W,H,seed\n"9"0,10,86', /^line 2: W is ""9"0"/],
  [
    'a bad value after cells of several lines',
    '"a\nb",W,H,seed\r\n"c\r\n\r\nd",9,10,86\n\ne,9,x,86',
    /^line 7: H is "x"/,
  ],
  ['names and values in turn', '9 10 86\nW,9,H,10,seed,86', /^line 2: /],
])('refuses %s', (_, text, message) => expect(() => puzzlesIn(text)).toThrow(message));

test('empty lines between many rows lose none, and repeat none', () => {
  const seeds = [...Array(200).keys()];
  const rows = seeds.map((seed) => `a,9,10,${seed}${'\n'.repeat(1 + (seed % 3))}`);
  expect(puzzlesIn(`id,W,H,seed\n${rows.join('')}`).map(({ seed }) => seed)).toEqual(seeds);
});

test('a table that a CSV library wrote reads back cell for cell, whatever its text', () => {
  const awkward = [...'"",,;\t|#\n\r =:[{-é\u00a0\u200d\v😀', '\r\n', '```', 'W H seed', '5 6 7', '2026-03-04', 'seed'];
  const pieces = fc.array(fc.oneof(fc.constantFrom(...awkward), fc.string({ maxLength: 3 })), { maxLength: 5 });
  const text = fc.oneof(
    pieces.map((parts) => parts.join('')),
    fc.string({ unit: 'grapheme' }),
  );
  const name = text.filter((cell) => !/^\ufeff|^[\s\u200d]*(?:w|h|seed)[\s\u200d]*$/i.test(cell));
  const table = fc.integer({ min: 1, max: 3 }).chain((others) =>
    fc.record({
      names: fc.array(name, { minLength: others, maxLength: others }),
      order: fc.shuffledSubarray([...Array(3 + others).keys()], { minLength: 3 + others }),
      rows: fc.array(
        fc.tuple(...Array(3).fill(fc.integer({ min: 1, max: 1e9 }).map(String)), ...Array(others).fill(text)),
        { minLength: 1, maxLength: 4 },
      ),
      delimiter: fc.constantFrom(',', ';', '\t', '|'),
      record_delimiter: fc.constantFrom('\n', '\r\n'),
      quoted: fc.boolean(),
      bom: fc.boolean(),
    }),
  );
  return forAll(table, 1500, ({ names, order, rows, ...dialect }) => {
    const records = [['W', 'H', 'seed', ...names], ...rows].map((cells) => order.map((column) => cells[column]));
    const file = stringify(records, { ...dialect, quoted_match: /[\r\n]/ });
    // Empty names at both ends of a header with bars are the border of a Markdown table.
    // A cell of several lines is refused if one of them could be a row.
    const mayHoldRow = (cell) => cell.includes(dialect.delimiter) && /\d/.test(cell) && /[\r\n]/.test(cell);
    fc.pre(!records.flat().some(mayHoldRow));
    // A text that starts like JSON is read as JSON.
    fc.pre(!/^\s*[[{]/.test(records[0][0]));
    fc.pre(dialect.delimiter !== '|' || records[0][0] !== '' || records[0].at(-1) !== '');
    expect(keptIn(Buffer.from(file))).toEqual(records);
    expect(puzzlesIn(file).map(Object.values)).toEqual(rows.map((row) => row.slice(0, 3).map(Number)));
  });
});

describe('lines that hold no puzzle', () => {
  test.each(['word\n', 'W,H,seed\n', '# a comment\n'])('%j is allowed up to the limit', (line) => {
    expect(puzzlesIn(`${line.repeat(MAX_SKIPPED_LINES)}9 10 86`)).toEqual([FIRST]);
    expect(() => puzzlesIn(line.repeat(2 * MAX_SKIPPED_LINES))).toThrow('line 10001: too many titles, comments and');
  });

  test('each puzzle may have a header of its own', () => {
    expect(puzzlesIn(`${'title\n'.repeat(9500)}${'W,H,seed\n9,10,86\n'.repeat(1000)}`)).toHaveLength(1000);
  });

  test('a million empty rows are skipped', SLOW, () => {
    for (const line of [',,,\r\n', '"",""\n'])
      expect(puzzlesIn(`id,W,H,seed\n${line.repeat(1e6)}a,9,10,86`)).toEqual([FIRST]);
  });
});

test("a Distributed Map's empty rows are skipped, and the other items keep their index", () => {
  const empty = { W: '', H: ' ', seed: '', note: '' };
  expect(read({ Items: [empty, FIRST] }).puzzles).toEqual([FIRST]);
  expect(read({ Items: [empty] })).toMatchObject({ puzzles: [], isBatch: true });
  expect(() => read({ Items: [empty, { ...empty, note: 'x' }] })).toThrow('Items[1]: W is empty');
  expect(() => read([empty, FIRST])).toThrow('puzzles[0]: W is empty');
});
