import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InvalidRequest } from '../../functions/contract/errors.ts';
import { FIRST, SECOND } from '../support/cases.ts';
import { forAll } from '../support/property.ts';
import { read } from '../support/read.ts';

const triples = (text) => read(Buffer.from(text)).puzzles.map(({ W, H, seed }) => [W, H, seed]);
const SECOND_TRIPLE = Object.values(SECOND);
const ROWS = 'name,W,H,seed\nnorth,9,10,86\nsouth,3,4,5\n';
const CUSTOMERS = 'id,customer,W,H,seed\n001,Acme,9,10,86\n002,Bolt,3,4,5\n';

describe('a totals row is refused', () => {
  test.each([
    ...['Total', 'TOTAL:', 'Grand Total', 'Sum', 'Gesamtergebnis', 'Summe', 'Total général', 'Totale', 'Totaal'],
    ...['Итого', '合計', '总计', '합계', 'Toplam', 'Razem', 'المجموع', '**Total**'],
  ])('by its sums and the label %s', (label) => {
    expect(() => triples(`${ROWS}${label},12,14,91\n`)).toThrow('line 4: this row holds the sums of the rows above');
  });

  test.each([
    [`${ROWS},12,14,91`, 'this row holds the sums'],
    [`${ROWS}\n,,,\n,12,14,91\n# the end`, 'line 6: this row holds the sums'],
    ['W;H;seed;id\n9;10;86;1\n3;4;5;2\n12;14;91', 'line 4: this row holds the sums'],
    ['id,W,H,seed\na,1e9,1,1\nb,1e9,1,1\n,2e9,2,2', 'line 4: this row holds the sums'],
    ['id\tW\tH\tseed\na\t1 000\t1\t1\nb\t2 000\t1\t1\n\t3 000\t2\t2', 'line 4: this row holds the sums'],
    [`${ROWS}north Total,12,14,91`, 'this row holds the sums'],
    [`${ROWS}Total,12,14,`, 'this row holds the sums'],
    [',name,W,H,seed\n0,a,9,10,86\n1,Total,9,10,86', 'this row holds the sums'],
    [`${CUSTOMERS}003,Total,12,14,91`, 'this row holds the sums'],
    [`${CUSTOMERS}003,Total,12,14,0`, 'this row holds the sums'],
    [`${ROWS}Subtotal,12,14,91\nwest,1,1,1`, 'line 4: this row holds the sums'],
  ])('in %j', (file, message) => expect(() => triples(file)).toThrow(message));
});

test.each([
  ['a sum by chance', 'size,W,H,seed\nsmall,10,10,1\nmedium,20,20,2\nlarge,30,30,3', 3],
  ['a sum in a table with no labels', 'W,H,seed\n10,10,1\n20,20,2\n30,30,3', 3],
  ['a sum where labels come and go', 'size,W,H,seed\nsmall,10,10,1\n,20,20,2\n,30,30,3', 3],
  ['a row with no label that is no sum', `${ROWS},12,14,92`, 3],
  ['a row that repeats the only one above', 'name,W,H,seed\na,9,10,86\n,9,10,86', 2],
  ['the sums of another table', `${ROWS}name,W,H,seed\n,12,14,91`, 3],
  ['a label that only holds the word', `${ROWS}Total Recall,1,2,3\nsummer,1,2,3`, 4],
  ['a place called Somme', 'place;W;H;seed\nAisne;9;10;86\nOise;3;4;5\nSomme;20;10;86', 3],
  ['a note that is the word', 'name,W,H,seed,note\na,9,10,86,total', 1],
])('%s is a puzzle', (_, file, count) => expect(triples(file)).toHaveLength(count));

describe('grouped digits', () => {
  test.each([
    'W,H,seed\n"173,838","165,316","1,734,334"',
    'W;H;seed\n173.838;165.316;1.734.334',
    'W\tH\tseed\n173 838\t165 316\t1 734 334',
    '173\u202f838;165\u202f316;1\u00a0734\u00a0334',
    "173'838;165’316;1'734'334",
    '"1,73,838","1,65,316","17,34,334"',
    '"173,838.00","165,316",1734334',
    '173.838,00;165.316;1734334',
    '"173,838","165,316",1734334',
    '173,838   165,316   1,734,334',
    '173 838, 165 316, 1 734 334',
    '"173 838" "165 316" 1734334',
    '{"W": "173_838", "H": 165316, "seed": "1,734,334"}',
  ])('are read in %j', (file) => expect(triples(file)).toEqual([SECOND_TRIPLE]));

  test.each([
    ['W;H;seed\n1.000;10;86\n5;5;1.734.334', 1000],
    ['W;H;seed\n1.000;10;86\n9,0;10;86', 1000],
    [
      `W;H;seed\n1.000;10;86\n${'9;10;86'.padEnd(999)}\n`.concat(
        `${'9;10;86'.padEnd(999)}\n`.repeat(99),
        '5;5;1.734.334',
      ),
      1000,
    ],
  ])('are settled by a later row (%#)', (file, W) => expect(triples(file)[0]).toEqual([W, 10, 86]));

  test.each([
    ['W;H;seed\n1.000;10;86', 'line 2: W is "1.000", which looks like digit grouping'],
    ['W;H;seed\n9.125;10;86', 'digit grouping'],
    ['W;H;seed\n9,125;10;86', 'digit grouping'],
    ['W;H;seed\n1.000;1.000.000;1,000,000', 'digit grouping'],
    ['W,H,seed\n9,10,"1,734,334"\nW;H;seed\n1.000;10;86', 'line 4: W is "1.000"'],
    ['W;H;seed;version\n1.000;10;86;1.2', 'digit grouping'],
    ['W,H,seed\n9.125,10.0,86', 'W is "9.125"'],
    ['1  9 100 86', 'digit grouping'],
    ['W;H;seed\n1.00.0;10;86', 'W is "1.00.0"'],
    ['W;H;seed\n1,000.000,000;10;86', 'W is'],
    ['W;H;seed\n1.000,5;10;86', 'W is "1.000,5"'],
  ])('are refused in %j', (file, message) => expect(() => triples(file)).toThrow(message));

  test("in any country's style are read right or refused, and read whenever one number has two groups", () => {
    const number = fc.oneof(fc.integer({ min: 1, max: 3000 }), fc.integer({ min: 1, max: 1e9 }));
    const sheet = fc.record({
      rows: fc.array(fc.tuple(number, number, number), { minLength: 1, maxLength: 4 }),
      locale: fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN', 'es-ES', 'ru-RU', 'pt-BR', 'sv-SE'),
      decimals: fc.constantFrom(0, 0, 2, 3),
      delimiter: fc.constantFrom(',', ';', '\t'),
      header: fc.boolean(),
    });
    return forAll(sheet, 1500, async ({ rows, locale, decimals, delimiter, header }) => {
      const cell = (value) => {
        const text = value.toLocaleString(locale, { minimumFractionDigits: decimals });
        return text.includes(delimiter) ? `"${text}"` : text;
      };
      const lines = [...(header ? [['W', 'H', 'seed']] : []), ...rows.map((row) => row.map(cell))];
      const file = lines.map((cells) => cells.join(delimiter)).join('\n');
      // With no header, nothing says whether the commas or the spaces of `1,1 000,1` separate.
      const isCutInDoubt = !header && delimiter === ',' && /\d\s\d/.test(file.replaceAll('\n', ','));
      // `9.000` may be nine, and is never read so.
      const isSettled = Math.max(...rows.flat()) >= 1e6 && decimals < 3 && !isCutInDoubt;
      const found = await Promise.try(triples, file).catch((error) =>
        error instanceof InvalidRequest && !isSettled ? rows : error,
      );
      expect(found).toEqual(rows);
    });
  });
});

test.each([
  ['Width,Height,Seed\n9,10,86'],
  ['height;seed;width\n10;86;9'],
  ['Name Height Width Seed\n---- ------ ----- ----\nnorth 10 9 86'],
  ['W,H,seed,width,width\n9,10,86,1,2'],
  ['ｓｅｅｄ，Ｈ，Ｗ\n８６，１０，９'],
])('%j has its columns in place', (file) => expect(read(file).puzzles).toEqual([FIRST]));

test.each([
  ['input:\n9 10 86\nanswer:\n28207999', 3],
  [' w | h  | seed\n---+----+-----\n 9 | 10 |   86\n(1 row)', 4],
  ['9 10 86\n3 rows selected', 2],
  ['W,H,seed\n9,10,86\nExported by Finance,,', 3],
  [`${JSON.stringify(FIRST)}\nThanks!`, 2],
])('the words in %j are called no puzzle', (file, line) => {
  expect(() => read(file)).toThrow(new RegExp(`^line ${line}: ".*" is no puzzle; remove the line, or start it with #`));
});
