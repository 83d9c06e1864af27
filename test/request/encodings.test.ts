import { expect, test } from 'vitest';
import { EVENT_LIMITS } from '../../functions/contract/limits.ts';
import { cellsOf } from '../../functions/request/index.ts';
import { requestOf } from '../support/read.ts';

const utf8 = (text) => Buffer.from(text);
const legacy = (text) => Buffer.from(text, 'latin1');

function read(parts, keepColumns = true) {
  const { items, warnings } = requestOf(Buffer.concat(parts), { limits: EVENT_LIMITS, keepColumns });
  const strict = warnings.list.filter(({ failsStrict }) => failsStrict).map(({ message }) => message);
  return { names: Array.from(items, ({ row }) => row && cellsOf(row)[0]), warnings: strict };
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

test('a file that is wholly Windows-1252 passes --strict', () => {
  expect(read([legacy('name,W,H,seed\nRené,3,4,5\nplain,1,1,1\n\x80,1,1,1')])).toEqual({
    names: ['René', 'plain', '€'],
    warnings: [],
  });
});

/** One row for each name, which is given as its bytes. */
const tableOf = (...names) => legacy(`name,W,H,seed\n${names.map((name) => `${name},9,10,86\n`).join('')}`);
const remarksOn = (file, keepColumns = true) => {
  const { warnings, encodingWarning } = requestOf(file, { keepColumns });
  return { warnings: warnings.list, isGarbled: encodingWarning?.isGarbled };
};
const asBytes = (text) => utf8(text).toString('latin1');

test.each([
  ['JOS\xc9\x92S', 'JOSÉ’S'],
  ['NESCAF\xc9\xae', 'NESCAFÉ®'],
  ['\xd3\x92Brien', 'Ó’Brien'],
  ['gro\xdf\x93', 'groß“'],
  ['caf\xe9\x85\x94', 'café…”'],
])('beside a line of Windows-1252, %j is that too, though it is valid UTF-8', (bytes, name) => {
  expect(read([tableOf('M\xfcller', bytes)])).toEqual({ names: ['Müller', name], warnings: [] });
});

test.each(['Zoë', 'Məmmədov', '5 MΩ', 'TNFα', 'Hawaiʻi', 'HAWAIʻI', 'BRAȘOV', 'Москва', 'E\u0301', 'a道', '😀'])(
  'beside a stray byte, %s stays UTF-8, and the warning shows the other line',
  (name) => {
    const warnings = [expect.stringMatching(/^line 3: it is not UTF-8, though line 2 is.* gives "René"/)];
    expect(read([tableOf(asBytes(name), 'Ren\xe9')])).toEqual({ names: [name, 'René'], warnings });
    expect(remarksOn(tableOf(asBytes(name), 'Ren\xe9')).isGarbled).toBe(false);
  },
);

test.each([
  ['Western', tableOf('plain', 'Ren\xe9'), '"René"'],
  ['French, with its quotes', tableOf('\xab\xa0cr\xe9\xe9\xa0\xbb', '\xa3\xa3\xa3\xa3'), '"«\xa0créé\xa0»"'],
  ['German, with its quotes', tableOf('\x84s\xfc\xdf\x85\x93'), '"„süß…“"'],
  ['Czech', tableOf('N\xe1zev', '\xc8\xedslo \xfa\xe8tu'), '"Èíslo úètu"'],
  ['Czech in a name', legacy('\xc8\xedslo,W,H,seed\n1,9,10,86'), '"Èíslo"'],
  ['late in a long cell', tableOf(`${'a'.repeat(99)}\xe9`), `"…${'a'.repeat(20)}é"`],
])('a kept cell that is %s is shown in a note', (_, file, shown) => {
  const message = expect.stringContaining(`which gives ${shown}; if that looks wrong, save the file as UTF-8`);
  expect(remarksOn(file)).toEqual({ warnings: [{ message, failsStrict: false }], isGarbled: false });
});

test.each([
  ['alone', []],
  ['below many Western ones', Array(999).fill('\xe9')],
  ['beside UTF-8', [asBytes('Zoë')]],
])('a cell that is plainly not Western, %s, gets a warning', (_, others) => {
  const warnings = [{ message: expect.stringContaining('which gives "Ìîñêâà"'), failsStrict: true }];
  expect(remarksOn(tableOf(...others, '\xcc\xee\xf1\xea\xe2\xe0'))).toEqual({ warnings, isGarbled: true });
});

test.each([
  ['北京 in GBK', '\xb1\xb1\xbe\xa9'],
  ['東京 in Shift JIS', '\x93\x8c\x8b\x9e'],
  ['«Москва» in Windows-1251', '\xab\xcc\xee\xf1\xea\xe2\xe0\xbb'],
])('%s is plainly not Western', (_, bytes) => expect(remarksOn(tableOf(bytes)).isGarbled).toBe(true));

test('nothing is said if no such cell is kept', () => {
  const silence = { warnings: [], isGarbled: undefined };
  expect(remarksOn(tableOf('\xcc\xee\xf1\xea\xe2\xe0'), false)).toEqual(silence);
  expect(remarksOn(legacy('# \xcc\xee\xf1\xea\xe2\xe0\nname,W,H,seed\na,9,10,86'))).toEqual(silence);
});

test.each([0, 1, 2, 3, 4])('an emoji that starts %i bytes before the end of a chunk stays whole', (before) => {
  const start = 'name,W,H,seed\n';
  const name = `${'a'.repeat(64 * 1024 - before - start.length)}😀`;
  expect(read([utf8(`${start}${name},9,10,86`)]).names[0] === name).toBe(true);
});

test('the warning is shown though twenty others come before it', () => {
  const { warnings } = read([utf8(`name,W,H,seed\n${'é,9,10,1.73E+06\n'.repeat(21)}`), legacy('é,3,4,5')]);
  expect([warnings[0], warnings.length, warnings[20]]).toEqual([
    expect.stringMatching(/^line 23/),
    21,
    '2 more warnings are not shown',
  ]);
});
