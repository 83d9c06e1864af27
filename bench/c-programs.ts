import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { WORK } from './measure.ts';

/** baseline.c visits every road: the fastest rival method. limit.c is this project's method, with no reading or route. */
export const FLAGS = { baseline: ['-O3', '-march=native'], limit: ['-O3'] } as const;

/** Runs a C program on lines of W H seed. Its time a puzzle is its own measure, of the solving alone. */
export function runC(name: keyof typeof FLAGS, lines: string): { answers: string; microseconds: number } {
  const program = join(WORK, name);
  if (!existsSync(program)) execFileSync('cc', [...FLAGS[name], '-o', program, join(import.meta.dirname, `${name}.c`)]);
  const { stdout, stderr } = spawnSync(program, { input: lines, encoding: 'utf8', maxBuffer: Infinity });
  return { answers: stdout, microseconds: Number.parseFloat(stderr) };
}

export function timesFaster(microseconds: number, baselineMicroseconds: number): string {
  return `${(baselineMicroseconds / microseconds).toFixed(1)} times as fast as baseline.c`;
}
