import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJson, stringifyJson } from '../../functions/util/json-text.ts';
import { FIRST } from '../support/cases.ts';
import { forAll } from '../support/property.ts';
import { keptIn, read, requestOf } from '../support/read.ts';

const PUZZLE = '"W":9,"H":10,"seed":86';

test.each([
  [`[{"order":"A-1",${PUZZLE}}]`, ['order', 'W', 'H', 'seed'], ['A-1', '9', '10', '86']],
  [
    '{"seed":"8.6e1","store":false,"runId":"r","height":10.0,"width":9,"format":"A4"}',
    ['seed', 'height', 'width', 'format'],
    ['86', '10', '9', 'A4'],
  ],
  ['{"xTolls":[1,3],"order":7,"yTolls":[2,5,1]}', ['order', 'W', 'H', 'seed'], ['7', '2', '3', '']],
  ['id=7 W=9 H=10 seed=86', ['id', 'W', 'H', 'seed'], ['7', '9', '10', '86']],
  [`{"__proto__":"a",${PUZZLE}}`, ['__proto__', 'W', 'H', 'seed'], ['a', '9', '10', '86']],
  [`{${PUZZLE}}`, undefined, undefined],
])('the keys of %s are kept as columns', (text, columns, cells) => expect(keptIn(text)).toEqual([columns, cells]));

test.each([
  ['1234567890123456789', '1234567890123456789'],
  ['-9007199254740993', '-9007199254740993'],
  ['19.90', '19.90'],
  ['0.1234567890123456789', '0.1234567890123456789'],
  ['1e400', '1e400'],
  ['100000000000000000000', '100000000000000000000'],
  ['1e+21', '1e+21'],
  ['{"a": [1234567890123456789, "1.0 \\" 2.0"]}', '{"a":[1234567890123456789,"1.0 \\" 2.0"]}'],
  ['"a\u00a0\u200bb \\\\"', 'a\u00a0\u200bb \\'],
  ['true', 'true'],
  ['null', ''],
])('the value %s comes back as %j', (value, cell) => {
  expect(keptIn(`{\u00a0"own": ${value}\u200b,${PUZZLE}}`)[1][0]).toBe(cell);
});

test('a long number that was rounded before it arrived is left out, or refused if columns were asked for', () => {
  const rounded = JSON.parse(`{"id":1234567890123456789,"in":[1234567890123456789],"n":5,${PUZZLE}}`);
  expect(keptIn(rounded)[1].slice(0, 3)).toEqual(['', '', '5']);
  expect(() => requestOf({ ...rounded, keepColumns: true })).toThrow('too many digits');
});

test('a value that is too deep or too long to keep is refused', () => {
  expect(() => keptIn(`{"a":${'['.repeat(100_000)}${']'.repeat(100_000)},${PUZZLE}}`)).toThrow('nested too deeply');
  expect(() => keptIn({ ...FIRST, a: '&'.repeat(2 ** 20 + 1) })).toThrow('the row is too long');
});

test('objects with other keys are other tables', () => {
  const { tables, rows } = requestOf([{ a: 1, ...FIRST }, FIRST, { ...FIRST, b: 2 }, { a: 3, ...FIRST }], {
    keepByDefault: true,
  });
  expect(tables).toHaveLength(2);
  expect(Array.from(rows, ({ table }) => table)).toEqual([0, undefined, 1, 0]);
});

test('a fraction that a double would lose is no whole number', () => {
  expect(() => read('{"W":9.0000000000000001,"H":10,"seed":86}')).toThrow('W is 9.0000000000000001;');
  expect(read('[9.000,1e1,86.0]').puzzles).toEqual([FIRST]);
});

test('a number is no key, even one whose digits are kept', () => expect(parseJson('{1.0: 2}').error).toBeDefined());

test('whatever is done to JSON, it parses exactly when JSON.parse does, and to the same values', () => {
  const piece = fc.constantFrom('', '"', '\\', ':', ',', '1.0', '01.5', '-', 'e', '12345678901234567890', ' ');
  return forAll(
    fc.tuple(fc.json({ stringUnit: 'grapheme-ascii' }), fc.nat(), piece),
    5000,
    async ([json, at, added]) => {
      const text = json.slice(0, at % json.length) + added + json.slice(at % json.length);
      const expected = await Promise.try(JSON.parse, text).catch(() => 'invalid');
      const { value, error } = parseJson(text);
      expect(error ? 'invalid' : JSON.parse(stringifyJson(value))).toEqual(expected);
    },
  );
});
