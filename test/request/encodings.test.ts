import { TextDecoder } from '@exodus/bytes/encoding.js';
import { expect, test } from 'vitest';
import { FIRST } from '../support/cases.ts';
import { keptIn, read } from '../support/read.ts';

const latin1 = (text) => Buffer.from(text, 'latin1');
const WESTERN = latin1('W;H;seed;note\n9;10;86;a\n9;10;86;Gr\xf6\xdfe');

test('another code page is answered when none of its text is returned', () => {
  expect(read(WESTERN).puzzles).toEqual([FIRST, FIRST]);
  expect(keptIn(latin1('Maut f\xfcr 2026\nid;W;H;seed\na;9;10;86'))[1]).toEqual(['a', '9', '10', '86']);
});

test.each([
  [WESTERN, /^line 3: the text is not UTF-8.*CSV UTF-8/],
  [latin1('W,H,seed,Gr\xf6\xdfe\n9,10,86,a'), /"Gr.+e" would come back garbled/],
  [latin1('{"W":9,"H":10,"seed":86,"note":"caf\xe9"}'), /not UTF-8/],
  [latin1('W;H;seed\n173\xa0838;10;86'), /^line 2: W is .*not UTF-8/],
  [Buffer.from('9 10 86', 'utf16le'), /UTF-16 without its mark/],
])('and is refused when some would be (%#)', (bytes, message) => expect(() => keptIn(bytes)).toThrow(message));

test("a U+FFFD is the user's own, unless the text was decoded on its way", () => {
  const text = 'W,H,seed,note\n9,10,86,caf\ufffd';
  expect([keptIn(text)[1][3], keptIn(Buffer.from(text))[1][3]]).toEqual(['caf\ufffd', 'caf\ufffd']);
  expect(() => keptIn(text, { wasDecodedAsUtf8: true })).toThrow('not UTF-8');
});

test('a named encoding is used, unless the bytes have a mark', () => {
  const encoding = { label: 'windows-1252', TextDecoder };
  expect(keptIn(WESTERN, { encoding })[2][3]).toBe('Größe');
  expect(keptIn(Buffer.from('\ufeffW,H,seed,n\n9,10,86,Größe', 'utf16le'), { encoding })[1][3]).toBe('Größe');
});
