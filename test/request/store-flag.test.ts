import { expect, test } from 'vitest';
import { EVENT_LIMITS } from '../../functions/contract/limits.ts';
import { Reader } from '../../functions/request/index.ts';

function forbidsStoring(text) {
  const reader = new Reader(Buffer.from(text), { limits: EVENT_LIMITS });
  expect(() => reader.read()).toThrow(expect.objectContaining({ name: 'InvalidRequest' }));
  return reader.forbidsStoring();
}

test.each([
  'id,W,H,seed,note\na,3,x,5,cache store=false',
  'W,H,seed,note\n3,x,5,"{""store"": false}"',
  'W,H,seed\n3,x,5\nW=9 H=10 seed=86 store=false',
  '# store=false\n3 x 5',
  '3 x 5 # store: false',
  'store: false\n3 x 5',
  'W=0 H=10 seed=86 # store=false',
  '{"W": 0, "note": "store=false"}\n{"W": 0}',
  '{"W": 0, "shop": {"store": false}}\n{"W": 0}',
  '{"W": 9, "note": "\\"store\\": false", ',
  '{"W": 9, "shop": {"a": [], "store": false}, ',
  '{"W": 9, "store": true, ',
])('in the refused %j, the words are no flag', (text) => expect(forbidsStoring(text)).toBe(false));

test.each([
  '3 x 5\nW=9 H=10 seed=86 store=false',
  'W=9 W=8 H=10 seed=86 store=FALSE',
  'W=9\nH=x\nseed=86 store=false',
  '{"W": 9, "H": 10, "seed": 86}\n{"W": \n{"W": 9, "store": false}',
  'A title\n{\n"puzzles": [5, {"store": "false"}]}',
  '{"puzzles": [{"W": 9,, "note": {"a": "}"}, "store": false}',
])('the refused %j says it', (text) => expect(forbidsStoring(text)).toBe(true));
