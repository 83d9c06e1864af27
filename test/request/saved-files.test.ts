import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EVENT_LIMITS } from '../../functions/contract/limits.ts';
import { FIRST, SECOND } from '../support/cases.ts';
import { forAll } from '../support/property.ts';
import { read as readRequest } from '../support/read.ts';

const read = (input) => readRequest(Buffer.from(input), EVENT_LIMITS).puzzles;

const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  utf8WithMark: (text) => Buffer.from(`\ufeff${text}`),
  utf16: (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  utf16BigEndian: (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  windows1252: (text) => Buffer.from(text, 'latin1'),
};

describe('reads both examples from', () => {
  test.each(
    Object.entries({
      Notepad: '\ufeff9 10 86\r\n173838 165316 1734334',
      'PowerShell Export-Csv':
        '#TYPE System.Object\r\n"W","H","seed"\r\n"9","10","86"\r\n"173838","165316","1734334"\r\n',
      'PowerShell Format-Table': ENCODINGS.utf16(
        '\r\n     W      H    seed\r\n     -      -    ----\r\n     9     10      86\r\n173838 165316 1734334\r\n\r\n',
      ),
      'Excel in Germany': ENCODINGS.windows1252(
        'sep=;\r\nMaut für 2026;;;\r\n;;;\r\nSeed;W;H;Größe\r\n86;9,0;10,00;"klein; 1,5"\r\n1734334;173838;165316;\r\n;;;\r\n',
      ),
      'Excel, with a note of two lines': 'W,H,seed,note\n9,10,86,"a ""small""\ngrid"\n173838,165316,1734334,run #2, \n',
      'Excel, from column B': ',,,\n,9,10,86\n,173838,165316,1734334\n',
      'Excel, a line in each cell': '"9,10,86"\n173838 165316 1734334;;\n',
      'decimal commas and no header': '9,0;10,0;86,0\n173838,0\t165316,0\t1734334,0',
      pandas: ',W,H,seed\n0,9.0,10.0,86.0\n1,173838.0,165316.0,1734334.0\n',
      'pandas, saved twice': 'Unnamed: 0,Unnamed: 0.1,H,W,seed\n0,0,10,9,86\n1,1,165316,173838,1734334\n',
      numpy: '# W H seed\n9.000e+00 1.000000e+01 8.6e+01\n1.73838e+05 1.65316e+05 1.734334e+06\n',
      'a web page':
        'Example 1, saved 2026-12-21 10:30\n\ninput:\n\u200b9\u00a010\u00a0 86\n173838\u2009165316\u20031734334\u200e',
      'a Markdown table': '| seed | H | W |\n|---|--:|---|\n| 86 | 10 | 9 |\n| 1734334 | 165316 | 173838 |',
      'a Markdown block': '```\r\n9 10 86\r\n173838 165316 1734334\r\n```',
      'JSON in a Markdown block': `\`\`\`json\n${JSON.stringify([FIRST, SECOND])}\n\`\`\`\n`,
      comments: '# 1 2 3\n9, 10, 86 # small, 1,000\n  #4 5 6\n173838\t165316 1734334#large',
      'a column named #': '#,W,H,seed\n1,9,10,86\n# later\n2,173838,165316,1734334',
      'two files joined': 'W,H,seed\n9,10,86\n\ufeffseed;H;W\n1734334;165316;173838',
      'a note that looks like a header': 'W,H,seed,note\n9,10,86,W H seed\n173838,165316,1734334,',
      'JSON Lines': `${JSON.stringify(FIRST)}\r\n\r\n# next\r\n${JSON.stringify(SECOND)}\r\n`,
      'PowerShell ConvertTo-Json': ENCODINGS.utf16(JSON.stringify([FIRST, SECOND], null, 4)),
    }),
  )('%s', (_, file) => expect(read(file)).toEqual([FIRST, SECOND]));
});

test.each([
  ['173,838 165,316 86', 'line 1: W is "173,838", which looks like digit grouping'],
  ['173,838 86', 'digit grouping'],
  ['173,838,165,316,86', 'digit grouping'],
  ['173 838 165 316 86', 'digit grouping'],
  ['1.000 10 86', 'W is "1.000", which looks like digit grouping'],
  ['"1,000",10,86', 'digit grouping'],
  ['W,H,seed\n1,500,10,86', 'has 4 values, but the header on line 1 has 3; digit grouping'],
  ['9,10,1.23457E+11', 'may have been rounded'],
  ['9,5 10', 'has 2 values'],
  ['9 10 86\n1,10,100 200 300', 'line 2: '],
  ['9,,10,86', 'has 4 values'],
  ['9,#N/A,86', 'H is "#N/A"'],
  ['W;H;seed\n9;10;#WERT!', 'seed is "#WERT!"'],
  ['seed\tW\n86\t9', 'a header must name all of W, H and seed'],
  ['9,,86', 'H is empty'],
  ['W\tH\tseed\n9\t\t86', 'line 2: H is empty'],
  ['id W H seed\n1 9 10', 'has 3 values, but the header on line 1 has 4'],
  ['9 10 86 28207999', 'other columns need a header'],
  ['rows,columns,seed\n10,9,86', 'a header must name all of W, H and seed'],
  ['W,H,seed,w\n9,10,86,1', 'W is named twice'],
  ['# seed W H\n86 9 10', 'may give the order'],
  ['W,H,seed,note\n9,10,86,"a\n1,2,3,b"', 'runs over a line that is a whole row'],
  ['W,H,seed,note\n9,10,86,"a\n1,2,3,b', 'line 2: a quote is opened and never closed'],
  ['9 10 86\nanswer:\n28207999', 'line 2: "answer:" is no puzzle; remove the line, or start it with #'],
  [`${JSON.stringify(FIRST)}\n{"W": 9,`, 'line 2: the JSON is not valid'],
  ['PK\u0003\u0004\u0014\u0000', 'the input is binary'],
  [ENCODINGS.utf16('9 10 86').subarray(0, -1), 'seed is "8\ufffd"'],
])('refuses %j', (file, message) => expect(() => read(file)).toThrow(message));

test.each([
  '9 10',
  '3',
  '9 1O 86',
  'l0 10 86',
  '-9 10 86',
  '(9, 10, 86)',
  'input: 9 10 86',
  'W 9 H 10 seed 86',
  'seed: 86',
  'NA,NA,86',
  '#N/A,10,86',
  '#DIV/0!;10;86',
])('does not drop %j as a title', (line) => {
  expect(() => read(`${line}\n9 10 86`)).toThrow(/^line 1: /);
});

test('any list, in any accepted form, reads back the same', () => {
  const roads = fc.oneof(fc.integer({ min: 1, max: 1200 }), fc.integer({ min: 1, max: 1e9 }));
  const form = fc.record({
    puzzles: fc.array(fc.record({ W: roads, H: roads, seed: fc.oneof(fc.nat(1200), fc.maxSafeNat()) }), {
      minLength: 1,
    }),
    encode: fc.constantFrom(...Object.values(ENCODINGS)),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
    separator: fc.constantFrom(' ', '   ', '\t', '\u00a0', ',', ', ', ';', ' ; '),
    spell: fc.constantFrom(
      String,
      (n) => `${n}.0`,
      (n) => `${n}0e-1`,
    ),
    quote: fc.constantFrom('', '"'),
    header: fc.option(fc.shuffledSubarray(['W', 'H', 'seed', 'id'], { minLength: 4 })),
    title: fc.subarray(['input:', 'Tolls, 2026', '']),
    filler: fc.subarray(['', '  ', ',,', '"";""', '# 1 2 3']),
    asJsonLines: fc.integer({ min: 0, max: 5 }).map((roll) => roll === 0),
  });
  return forAll(
    form,
    2000,
    ({ puzzles, encode, lineEnd, separator, spell, quote, header, title, filler, asJsonLines }) => {
      fc.pre(encode !== ENCODINGS.windows1252 || separator !== '\u00a0');
      const row = (cells) => cells.map((cell) => quote + cell + quote).join(separator);
      const write = (puzzle) =>
        asJsonLines
          ? JSON.stringify(puzzle)
          : row((header ?? ['W', 'H', 'seed']).map((key) => spell(puzzle[key] ?? 7)));
      const head = header && !asJsonLines ? [row(header)] : [];
      const lines = [...title, ...head, ...puzzles.flatMap((puzzle) => [...filler, write(puzzle)])];
      expect(read(encode(lines.join(lineEnd)))).toEqual(puzzles);
    },
  );
});
