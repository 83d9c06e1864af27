import { spawnSync } from 'node:child_process';
import { appendFileSync, closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runC, timesFaster } from './c-programs.ts';
import { H, median, peakMbIn, puzzleLines, REPORT_PEAK, report, W, WORK } from './measure.ts';

const CLI = join(import.meta.dirname, '../dist/package/bin/erehwon.js');
const OUTPUT = join(WORK, 'out.txt');
const MILLION = 1_000_000;

interface Measured {
  readonly seconds: number;
  readonly peakMb: number;
}

/** The whole process, from a CSV file to a file of answers. It takes turns with the C programs, and must agree with them. */
export async function benchCli(): Promise<void> {
  const lines = puzzleLines(W, H, MILLION);
  const rows = lines.replaceAll(' ', ',');
  const [plain, labelled] = [join(WORK, 'plain.csv'), join(WORK, 'labelled.csv')];
  writeFileSync(plain, `W,H,seed\n${rows}`);
  writeFileSync(labelled, `id,W,H,seed,note\n${rows.replace(/.+,(\d+)/g, 'run-$1,$&,checked on Monday')}`);

  const rounds = Array.from({ length: 5 }, () => {
    const limit = runC('limit', lines);
    const baseline = runC('baseline', puzzleLines(W, H, 3000));
    if (!limit.answers.startsWith(baseline.answers)) throw new Error('baseline.c and limit.c disagree.');
    return {
      limit: limit.microseconds,
      baseline: baseline.microseconds,
      plain: runCli([plain], limit.answers),
      labelled: runCli([labelled], limit.answers),
      kept: runCli([labelled, '--keep-columns', '--format', 'csv'], 'id,W,H,seed,note,answer\nrun-0,'),
    };
  });
  // A million puzzles take as many seconds as one takes microseconds.
  const limitSeconds = median(rounds.map(({ limit }) => limit));
  const baselineMicroseconds = median(rounds.map(({ baseline }) => baseline));
  report('limit.c, a million puzzles', limitSeconds, 's');
  const titles = { plain: 'A million rows', labelled: 'With an id and a note', kept: 'The same, with --keep-columns' };
  for (const name of ['plain', 'labelled', 'kept'] as const) {
    const seconds = median(rounds.map((round) => round[name].seconds));
    const peakMb = Math.max(...rounds.map((round) => round[name].peakMb));
    const ratios = `${(seconds / limitSeconds).toFixed(2)} times limit.c; ${timesFaster(seconds, baselineMicroseconds)}`;
    report(titles[name], seconds, 's', `${peakMb} MB; ${ratios}`);
  }

  for (let at = 1; at < 10; at++) appendFileSync(plain, puzzleLines(W, H, MILLION, at * MILLION).replaceAll(' ', ','));
  const ten = runCli([plain], runC('limit', lines).answers);
  const growth = ten.seconds / median(rounds.map((round) => round.plain.seconds));
  report('Ten million rows', ten.seconds, 's', `${ten.peakMb} MB; ${growth.toFixed(1)} times a million rows`);
}

function runCli(args: readonly string[], expectedStart: string): Measured {
  const output = openSync(OUTPUT, 'w');
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, [...REPORT_PEAK, CLI, ...args], {
    env: {},
    stdio: ['ignore', output],
  });
  const seconds = (performance.now() - start) / 1000;
  closeSync(output);
  if (status !== 0) throw new Error(`The CLI failed: ${stderr}`);
  if (!readFileSync(OUTPUT, 'latin1').startsWith(expectedStart)) throw new Error(`Wrong output for ${args.join(' ')}.`);
  return { seconds, peakMb: peakMbIn(String(stderr)) };
}
