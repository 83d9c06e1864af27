import { expect, test } from 'vitest';
import { FIRST, SECOND } from '../support/cases.ts';
import { read } from '../support/read.ts';

test.each([
  '９　１０　８６',
  '９，１０，８６',
  'W,H,seed,note\n９,１０,８６,小，大',
  '{"W": "９", "H": 10, "seed": 86}',
  'W=9 H=10 seed=86',
  'W = 9, H = 10, seed = 86',
  'seed: 86; height: 10; width: 9 # small',
  'input: W=9 H=10 seed=86 name=north',
  'Ｗ＝９　Ｈ＝１０　ｓｅｅｄ＝８６',
  'Width: 9\nHeight: 10\nSeed: 86',
  'Seed: random\n9 10 86',
  'width=9&height=10&seed=86',
  '{"width": 9, "height": 10, "seed": 86}',
  '{"W": 9, "H": 10, "seed": 86, "width": 1, "Width": 2, "Items": []}',
  '[9, 10, 86]',
  '["9", "10", "86"]',
])('%j is one puzzle', (input) => expect(read(input)).toMatchObject({ puzzles: [FIRST], isBatch: false }));

test.each([
  'W=9 H=10 seed=86\nW=173838 H=165316 seed=1,734,334',
  'W=9\nH=10\nseed=86\n\nseed=1734334\nW=173838 H=165316',
  'W=9&H=10&seed=86\nW=173838&H=165316&seed=1734334',
  '[[9, 10, 86], [173838, 165316, 1734334]]',
  '[9, 10, 86]\n[173838, 165316, 1734334]',
  '{"puzzles": [[9, 10, 86], {"W": 173838, "H": 165316, "seed": 1734334}]}',
])('%j is two', (input) => expect(read(input)).toMatchObject({ puzzles: [FIRST, SECOND], isBatch: true }));

test.each([
  ['W=9 H=10', 'line 1: seed is missing'],
  ['W=9\nH=10\nW=3\nH=4\nseed=5', 'line 1: seed is missing'],
  ['W=9 H=10 seed=86 W=8', 'W is given twice'],
  ['W=9 H=10 seed=86 87', 'seed is "86 87"'],
  ['W=9\nH=10\nseed=86\nW=9 H=ten seed=86', 'line 4: H is "ten"'],
  ['height,width,n\n10,9,86', 'a header must name all'],
  ['[9, 10]', 'found a list of 2; as a list, a puzzle is [W, H, seed]'],
  ['[[9, 10, 86], [1, 2, 3, 4]]', 'puzzles[1]: found a list of 4'],
  ['[9, 10.5, 86]', 'H is 10.5'],
])('%j is refused', (input, message) => expect(() => read(input)).toThrow(message));
