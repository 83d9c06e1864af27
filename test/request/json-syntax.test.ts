import * as fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { EVENT_LIMITS } from '../../functions/contract/limits.ts';
import { Reader } from '../../functions/request/index.ts';
import { findSyntaxError } from '../../functions/request/split/json-syntax.ts';
import { forAll } from '../support/property.ts';

function parses(text) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

test('the syntax check agrees with JSON.parse, on valid documents and on damaged ones', async () => {
  const piece = fc.constantFrom(
    '',
    ...'{}[]:,"\\ \n\t\v\0\u00a0-+.eE01xu/',
    '\\u00e9',
    '\\u00g9',
    '\\"',
    'null',
    'tru',
  );
  const document = fc.tuple(fc.jsonValue(), fc.nat(1)).map(([value, indent]) => JSON.stringify(value, null, indent));
  const seen = new Set();
  await forAll(fc.tuple(document, fc.nat(), piece, fc.nat(1)), 10_000, ([json, place, added, removed]) => {
    const at = place % (json.length + 1);
    const text = json.slice(0, at) + added + json.slice(at + removed);
    seen.add(parses(text));
    expect(findSyntaxError(text) === undefined, text).toBe(parses(text));
  });
  expect(seen.size).toBe(2);
});

const JUNK = `[${Array.from({ length: 20_000 }, (_, at) => `{"key ${at}": "\u00a0"}`).join()}`;

test.each([
  ['cut short', JUNK, 'the JSON is not valid'],
  ['cut short, below a title', `Title\n${JUNK}\n`, 'the JSON is not valid'],
  ['with a comma too many', `${JUNK},\n]`, 'the JSON is not valid'],
  ['on the first of several lines', `${JUNK}]\n[9, 10, 86]`, 'found a list of 20000'],
])('JSON with many keys, %s, is parsed once, the look for a store flag included', (_, text, cause) => {
  const parse = vi.spyOn(JSON, 'parse');
  onTestFinished(() => parse.mockRestore());
  const reader = new Reader(Buffer.from(text), { limits: EVENT_LIMITS });
  expect(() => reader.read()).toThrow(cause);
  expect(reader.forbidsStoring()).toBe(false);
  expect(parse.mock.calls.filter(([parsed]) => parsed.length >= JUNK.length).length).toBe(1);
});
