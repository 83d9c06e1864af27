import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { renderSvg } from '../../functions/reply/svg/svg.ts';
import { solvePuzzle } from '../../functions/solver/solve.ts';
import { FIRST, winding } from '../support/cases.ts';
import { ROOT } from '../support/folders.ts';
import { forAll } from '../support/property.ts';
import { SLOW } from '../support/slow.ts';

const draw = (puzzle) => renderSvg(puzzle, solvePuzzle(puzzle));
const numbersIn = (svg, pattern) => [...svg.matchAll(pattern)].map(([, text]) => Number(text.replaceAll(',', '')));

test('a small grid shows every booth, and the marked ones add up to the answer', () => {
  const roads = fc.integer({ min: 1, max: 16 });
  return forAll(fc.record({ W: roads, H: roads, seed: fc.nat() }), 100, (puzzle) => {
    const svg = draw(puzzle);
    expect(svg.match(/class="price"/g)).toHaveLength(puzzle.W * puzzle.H);
    const paid = numbersIn(svg, /class="paid">([\d,]+)</g);
    expect(paid.reduce((sum, toll) => sum + toll)).toBe(solvePuzzle(puzzle).answer);
  });
});

test('a dearer booth is shaded more', () => {
  const shades = numbersIn(draw({ xTolls: [5, 1, 9], yTolls: [0] }), /fill-opacity="([\d.]+)"/g);
  expect(shades).toEqual([0.48, 0.06, 0.9]);
});

test('at any size the route runs right and up, and the axes end at the last road', () => {
  const roads = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 1e9 }));
  return forAll(fc.record({ W: roads, H: roads, seed: fc.nat() }), 300, (puzzle) => {
    const svg = draw(puzzle);
    const points = /points="(.*?)"/.exec(svg)[1].split(' ');
    const [xs, ys] = [0, 1].map((axis) => points.map((point) => Number(point.split(',')[axis])));
    expect(xs).toEqual(xs.toSorted((a, b) => a - b));
    expect(ys).toEqual(ys.toSorted((a, b) => b - a));
    expect([xs.at(-1) > xs[0], ys.at(-1) < ys[0]]).toEqual([puzzle.W > 1, puzzle.H > 1]);
    const ticks = numbersIn(svg, /class="note"[^>]*>([\d,]+)</g);
    expect(ticks).toEqual(expect.arrayContaining([0, puzzle.W - 1, puzzle.H - 1]));
    expect(svg).not.toMatch(/NaN|undefined|Infinity/);
  });
});

test('on a large grid every turn has a dot of its own, clear of the next', () => {
  const roads = fc.integer({ min: 17, max: 1e9 });
  return forAll(fc.record({ W: roads, H: roads, seed: fc.nat() }), 300, (puzzle) => {
    const svg = draw(puzzle);
    const [xs, ys] = [numbersIn(svg, /cx="(\d+)"/g), numbersIn(svg, /cy="(\d+)"/g)];
    expect(xs).toHaveLength(solvePuzzle(puzzle).route.length);
    const legs = xs.slice(1).map((x, at) => x - xs[at] + ys[at] - ys[at + 1]);
    expect(Math.min(...legs)).toBeGreaterThan(7);
  });
});

const expectSmall = (puzzle) => expect(Buffer.byteLength(draw(puzzle))).toBeLessThan(100_000);
test('the fullest small grid stays under 100 KB', () =>
  expectSmall({ xTolls: Array(16).fill(1e9), yTolls: Array(16).fill(1e9) }));
test('so do 178,000 turns', SLOW, () => expectSmall(winding(89_000)));

test("the README's picture is what the code draws", () => {
  expect(readFileSync(join(ROOT, 'docs/route.svg'), 'utf8').trim()).toBe(draw(FIRST));
});
