import { execFileSync } from 'node:child_process';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { LISTED_CASES, SEEDED_CASES, winding } from '../support/cases.ts';
import { copyOfBundle } from '../support/folders.ts';
import { ARM64_NODE } from '../support/runtime-tools.ts';

const cwd = copyOfBundle();
const PROGRAM = `
  import { json } from 'node:stream/consumers';
  import { handler } from './index.mjs';
  console.info = () => {};
  const { results } = await handler(await json(process.stdin), { awsRequestId: 'id', getRemainingTimeInMillis: () => 9e5 });
  console.log(JSON.stringify({ arch: process.arch, results }));`;

function solveOn([node, ...args], puzzles) {
  const options = { cwd, env: { PATH: process.env.PATH }, input: JSON.stringify(puzzles), maxBuffer: Infinity };
  return JSON.parse(execFileSync(node, [...args, '--input-type=module', '--eval', PROGRAM], options));
}

test('a thousand answers and routes, at every size, are the same on arm64 as here', async () => {
  const known = [...SEEDED_CASES.map(([W, H, seed, answer]) => ({ W, H, seed, answer })), ...LISTED_CASES];
  const roads = fc
    .integer({ min: 0, max: 9 })
    .chain((digits) => fc.integer({ min: Math.ceil(10 ** (digits - 1)), max: 10 ** digits }));
  const seeded = fc.noBias(fc.record({ W: roads, H: roads, seed: fc.maxSafeNat() }));
  const puzzles = [...known, winding(40_000), ...(await fc.sample(seeded, { seed: 86, numRuns: 999 - known.length }))];

  const { arch, results } = solveOn(ARM64_NODE, puzzles);
  expect([arch, results.length]).toEqual(['arm64', 1000]);
  expect(results.slice(0, known.length).map(({ answer }) => answer)).toEqual(known.map(({ answer }) => answer));
  expect(results).toEqual(solveOn([process.execPath], puzzles).results);
});
