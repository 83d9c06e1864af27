import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CYCLE_LENGTH, FIXED_POINT, MODULUS, nextToll } from '../../functions/solver/generator.ts';
import { CHEAP_BELOW, generateLookup, viewLookup } from '../../functions/solver/lookup.ts';
import { listTolls, SEEDED_HULL_CAPACITY, solvePuzzle } from '../../functions/solver/solve.ts';
import { shortestPath, walk } from '../support/brute-force.ts';
import { FIRST, FIRST_RESULT, LISTED_CASES, SEEDED_CASES } from '../support/cases.ts';
import { forAll } from '../support/property.ts';
import { SLOW } from '../support/slow.ts';

const seeds = fc.noBias(fc.integer({ min: 0, max: MODULUS - 1 }));
const upTo = (max) => fc.integer({ min: 1, max });

function solve(puzzle) {
  const { answer, route } = solvePuzzle(puzzle);
  return { answer, route };
}

describe('known answers', () => {
  test('the first example has its published tolls and route', () => {
    expect(LISTED_CASES[0]).toMatchObject(listTolls(FIRST));
    expect(solve(FIRST).route).toEqual(FIRST_RESULT.route);
  });

  test.each(SEEDED_CASES)('%i %i %i gives %i', (W, H, seed, answer) => {
    expect(solve({ W, H, seed }).answer).toBe(answer);
  });

  test.each(LISTED_CASES)('listed tolls give $answer', ({ answer, ...puzzle }) => {
    expect(solve(puzzle).answer).toBe(answer);
  });

  test('a seed is taken modulo the modulus, up to 2^53 - 1', () => {
    const seed = Number(BigInt(Number.MAX_SAFE_INTEGER) % 2097169n);
    expect(solve({ W: 500, H: 500, seed: Number.MAX_SAFE_INTEGER })).toEqual(solve({ W: 500, H: 500, seed }));
  });

  test('the dearest listed grid is exact', () => {
    const tolls = Array(200_000).fill(1e9);
    expect(BigInt(solve({ xTolls: tolls, yTolls: tolls }).answer)).toBe(399_999n * 2_000_000_000n);
  });
});

describe('against a search in four directions', () => {
  function expectBest(puzzle) {
    const { answer, route } = solve(puzzle);
    expect(answer).toBe(shortestPath(listTolls(puzzle)));
    expect(walk(listTolls(puzzle), route)).toBe(answer);
  }

  test.each([1, 3, 50, 1e9])('listed tolls from 0 to %i', (max) => {
    const tolls = fc.array(fc.integer({ min: 0, max }), { minLength: 1, maxLength: 10 });
    return forAll(fc.record({ xTolls: tolls, yTolls: tolls }), 500, expectBest);
  });

  test('seeded tolls', () => forAll(fc.record({ W: upTo(40), H: upTo(40), seed: seeds }), 300, expectBest));
});

describe('the fast path against the linear scan', () => {
  const expectSame = (puzzle) => expect(solve(puzzle)).toEqual(solve(listTolls(puzzle)));
  const beforeTollZero = 865_571;

  for (const [size, runs, options = {}] of [
    [100, 3000],
    [5000, 1000],
    [300_000, 60, SLOW],
  ]) {
    test(`up to ${size} roads`, options, () =>
      forAll(fc.record({ W: upTo(size), H: upTo(size), seed: seeds }), runs, expectSame),
    );
  }

  test.each([1, 2, 1000])('the fixed point, %i roads wide', (W) => {
    expect(nextToll(FIXED_POINT)).toBe(FIXED_POINT);
    expectSame({ W, H: 7, seed: FIXED_POINT });
  });

  test.each([-1, 0, 1, 2, CYCLE_LENGTH, CYCLE_LENGTH + 1])('a range %i longer than the cycle', SLOW, (extra) => {
    expect(nextToll(beforeTollZero)).toBe(0);
    for (const seed of [beforeTollZero, 0, 86]) expectSame({ W: CYCLE_LENGTH + extra, H: 900, seed });
  });

  test('ranges that end in, and just past, the longest stretch with no cheap road', () => {
    let longest = { seed: 0, length: 0 };
    for (let seed = 0; seed < CHEAP_BELOW; seed++) {
      let length = 0;
      for (let toll = nextToll(seed); toll >= CHEAP_BELOW; toll = nextToll(toll)) length++;
      if (length > longest.length) longest = { seed, length };
    }
    expect(longest.length).toBeGreaterThan(200);
    const { nextCheaper, previousCheaper } = viewLookup(generateLookup());
    const chain = (links, entry) => (entry === 0 ? 1 : 1 + chain(links, links[entry]));
    const longestChain = (links) => links.reduce((most, _, entry) => Math.max(most, chain(links, entry)), 0);
    const mostAdded = 2 * (longest.length + 1) + longestChain(nextCheaper) + longestChain(previousCheaper);
    expect(mostAdded).toBeLessThan(SEEDED_HULL_CAPACITY);
    for (let W = 1; W <= longest.length + 2; W++) expectSame({ W, H: 50, seed: longest.seed });
  });
});
