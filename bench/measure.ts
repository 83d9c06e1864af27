import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WHOLE_CPU_MB } from '../functions/contract/sizing.ts';
import { toEvent } from '../local/gateway.ts';

export const BUNDLE_FOLDER: string = join(import.meta.dirname, '../dist/function');
export const BUNDLE_URL: string = new URL('../dist/function/index.mjs', import.meta.url).href;

/** The size of the second example. */
export const [W, H] = [173_838, 165_316];

export const WORK: string = mkdtempSync(join(tmpdir(), 'erehwon-'));
process.on('exit', () => rmSync(WORK, { recursive: true }));

export type Handler = (event: object) => Promise<{ statusCode: number; body: string }>;

export async function loadHandler(url: string = BUNDLE_URL): Promise<Handler> {
  // It runs in the benchmark's own process, with a whole CPU.
  process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE = String(WHOLE_CPU_MB);
  const { handler } = await import(url);
  const context = { awsRequestId: 'bench', getRemainingTimeInMillis: (): number => 25_000 };
  return (event) => handler(event, context);
}

export function post(body: string | Buffer, query = ''): object {
  return toEvent({ method: 'POST', url: `/solve${query}`, headers: {} }, Buffer.from(body));
}

/** `count` lines of W H seed, with the seeds counting up from `firstSeed`. */
export function puzzleLines(W: number, H: number, count: number, firstSeed = 0): string {
  return Array.from({ length: count }, (_, at) => `${W} ${H} ${firstSeed + at}\n`).join('');
}

export function listedTolls(count: number): string {
  const tolls = (factor: number): number[] => Array.from({ length: count / 2 }, (_, at) => (at * at * factor) % 1e9);
  return JSON.stringify({ xTolls: tolls(7919), yTolls: tolls(104_729) });
}

/** Each task prepares its input, untimed, and returns the work to time. */
export type Task = (round: number) => Work | Promise<Work>;
type Work = () => unknown;

/** The median milliseconds of each task. They take turns, so a noisy moment falls on all alike. */
export async function race<Name extends string>(
  rounds: number,
  tasks: Record<Name, Task>,
): Promise<Record<Name, number>> {
  const entries = Object.entries<Task>(tasks).map(([name, task]) => ({ name, task, times: [] as number[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { task, times } of entries) {
      const work = await task(round);
      const start = performance.now();
      await work();
      times.push(performance.now() - start);
    }
  }
  const medians = entries.map(({ name, times }) => [name, median(times)]);
  return Object.fromEntries(medians);
}

/** Flags that make a Node process report its peak memory, for `peakMbIn` to read. */
export const REPORT_PEAK: string[] = ['--import', new URL('processes/report-peak.mjs', import.meta.url).href];

export function peakMbIn(stderr: string): number {
  return Math.round(Number(/^peak (\d+) kB$/m.exec(stderr)?.[1]) / 1024);
}

export function median(figures: readonly number[]): number {
  return figures.toSorted((a, b) => a - b)[figures.length >> 1] ?? Number.NaN;
}

export function report(what: string, figure: number, unit: string, remark = ''): void {
  const digits = figure < 10 ? 2 : figure < 100 ? 1 : 0;
  process.stdout.write(`  ${what.padEnd(52)}${figure.toFixed(digits).padStart(8)} ${unit.padEnd(4)}${remark}\n`);
}

export function times(figure: number, baseline: number): string {
  return `${(figure / baseline).toFixed(2)} times the line above`;
}
