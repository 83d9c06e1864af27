import { expect, test } from 'vitest';
import { EVENT_LIMITS } from '../../functions/contract/limits.ts';
import { Reader } from '../../functions/request/index.ts';
import { FIRST } from '../support/cases.ts';
import { requestOf } from '../support/read.ts';

function refusedReader(input, settings) {
  const reader = new Reader(input, { limits: EVENT_LIMITS, settings });
  expect(() => reader.read()).toThrow(expect.objectContaining({ name: 'InvalidRequest' }));
  return reader;
}

test.each([
  [
    { ...FIRST, runId: 'ORD.50:a_b-c', store: true },
    { runId: 'ORD.50:a_b-c', store: true },
  ],
  [
    { puzzles: [FIRST], RUNID: '...', keepColumns: 'TRUE' },
    { runId: '...', keepColumns: true },
  ],
  [
    { Items: [FIRST], BatchInput: { keepColumns: true, store: false } },
    { keepColumns: true, store: false },
  ],
  ['W=9&H=10&seed=86&runId=a%3Ab', { runId: 'a:b' }],
  ['runId,store,W,H,seed\na,false,9,10,86', {}],
])('%j has the settings %j', (input, settings) => expect(requestOf(input).settings).toEqual(settings));

test.each(['', '.', '..', 'a/b', 'a b', 'é', 'a\n', 'a'.repeat(129), 60, null])('the runId %j is refused', (runId) => {
  expect(() => requestOf({ ...FIRST, runId })).toThrow(/^runId is .*; it must be a string of up to 128/);
});

test.each([
  [{ ...FIRST, runId: 'a' }, { runId: 'b' }, 'runId is given twice, as "b" and "a"'],
  [{ ...FIRST, keepColumns: false }, { keepColumns: 'true' }, 'keepColumns is given twice'],
  [[FIRST, { ...FIRST, keepColumns: true }], {}, 'keepColumns comes after the first puzzle'],
])('%j beside %j is refused', (input, settings, message) => {
  expect(() => requestOf(input, { settings })).toThrow(message);
});

test.each([
  '3 x 5\nW=9 H=10 seed=86 store=false',
  'W=9\nH=x\nseed=86 store=false',
  '{"W": 9, "H": 10, "seed": 86}\n{"W": \n{"W": 9, "store": false}',
  'A title\n{\n"puzzles": [5, {"store": "false"}]}',
  '{"runId": "a/b", "store": false, "W": 9}',
  '{"store": true, "puzzles": [{"store": false}]}',
  '{"data": [[9, 10, 86]], "store": false}',
])('the refused %j still says not to store', (text) => expect(refusedReader(text).settings.store).toBe(false));

test.each([
  'id,W,H,seed,note\na,3,x,5,cache store=false',
  '3 x 5 # store: false',
  '{"W": 0, "shop": {"store": false}}',
  '{"W": 0, "H": 10, "seed": 86}',
])('the refused %j was read to its end, and says nothing', (text) => {
  const { settings, mayHideSettings } = refusedReader(text);
  expect([settings, mayHideSettings]).toEqual([{}, false]);
});

test.each([
  '{"W": 9,, "store": false}',
  'W=9&W=8&store=false',
  JSON.stringify([...Array(30).fill({ W: 0 }), { store: false }]),
  '{"W": 9, "w": 8, "store": false}',
])('the refused %j is never taken for one that may be stored whole', (text) => {
  const { settings, mayHideSettings } = refusedReader(text);
  expect(mayHideSettings || settings.store === false).toBe(true);
});

test('a refusal keeps its runId, even beside a bad setting', () => {
  expect(refusedReader({ ...FIRST, store: 'no', runId: 'ORD-60' }).settings).toEqual({ runId: 'ORD-60' });
});
