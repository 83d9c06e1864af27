import { spawnSync } from 'node:child_process';
import { appendFileSync, closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { runC, timesFaster } from './c-programs.ts';
import { H, median, peakMbIn, puzzleLines, REPORT_PEAK, report, W, WORK } from './measure.ts';

const CLI = join(import.meta.dirname, '../dist/package/bin/erehwon.js');
const SCRIPT = join(WORK, 'udsv-script.mjs');
const PRINTED = join(WORK, 'printed.txt');
const WRITTEN = join(WORK, 'written.csv');
const MILLION = 1_000_000;

/** Each table's header, and its row for a seed. */
const TABLES = {
  plain: ['W,H,seed', (seed: number): string => `${W},${H},${seed}`],
  labelled: ['id,W,H,seed,note', (seed: number): string => `run-${seed},${W},${H},${seed},checked on Monday`],
  awkward: [
    'id;W;H;seed;note',
    (seed: number): string => `run-${seed};${W};${H};${seed};"geprüft; am Montag\nund ""danach"""`,
  ],
} as const;

interface Measured {
  readonly seconds: number;
  readonly peakMb: number;
}

/** The whole process, from a CSV file to a file of answers. It takes turns with its rivals, and must agree with them. */
export async function benchCommand(): Promise<void> {
  // Bundled as the CLI is, so that both run the same solver code.
  const entryPoints = [join(import.meta.dirname, 'processes/udsv-script.mjs')];
  await build({ entryPoints, outfile: SCRIPT, bundle: true, minifySyntax: true, format: 'esm', platform: 'node' });
  const [plain, labelled, awkward] = [writeTable('plain', 1), writeTable('labelled', 1), writeTable('awkward', 1)];
  const lines = puzzleLines(W, H, MILLION);

  const rounds = Array.from({ length: 7 }, () => {
    const limit = runC('limit', lines);
    const baseline = runC('baseline', puzzleLines(W, H, 3000));
    if (!limit.answers.startsWith(baseline.answers)) throw new Error('baseline.c and limit.c disagree.');
    const script = run([SCRIPT, labelled, WRITTEN], WRITTEN, 'id,W,H,seed,note,answer\nrun-0,');
    return {
      limit: limit.microseconds,
      baseline: baseline.microseconds,
      script,
      table: run([CLI, labelled, '-o', WRITTEN], WRITTEN, readFileSync(WRITTEN)),
      awkward: run([CLI, awkward, '-o', WRITTEN], WRITTEN, '\ufeffid;W;H;seed;note;answer\nrun-0;'),
      plain: run([CLI, plain], PRINTED, limit.answers),
      labelled: run([CLI, labelled], PRINTED, limit.answers),
    };
  });
  const of = (name: 'script' | 'table' | 'awkward' | 'plain' | 'labelled'): Measured => ({
    seconds: median(rounds.map((round) => round[name].seconds)),
    peakMb: Math.max(...rounds.map((round) => round[name].peakMb)),
  });
  const show = (what: string, { seconds, peakMb }: Measured, remark = ''): void =>
    report(what, seconds, 's', `${peakMb} MB${remark && '; '}${remark}`);

  // A million puzzles take as many seconds as one takes microseconds.
  const limit = median(rounds.map((round) => round.limit));
  const baseline = median(rounds.map((round) => round.baseline));
  const againstC = ({ seconds }: Measured): string =>
    `${(seconds / limit).toFixed(2)} times limit.c; ${timesFaster(seconds, baseline)}`;
  report('baseline.c, a million puzzles, from 3,000', baseline, 's');
  report('limit.c, a million puzzles', limit, 's');
  show('A million rows, answers alone', of('plain'), againstC(of('plain')));
  show('The same, with an id and a note', of('labelled'), againstC(of('labelled')));
  show('That table with its answers, by the uDSV script', of('script'));
  show('The same by -o', of('table'), `${(of('table').seconds / of('script').seconds).toFixed(2)} times the script`);
  show('Semicolons, accents and notes of two lines, by -o', of('awkward'));

  for (const [what, table, name, args, output, start] of [
    ['answers alone', 'plain', 'plain', [], PRINTED, runC('limit', lines).answers],
    ['with ids and notes, by -o', 'labelled', 'table', ['-o', WRITTEN], WRITTEN, 'id,W,H,seed,note,answer\nrun-0,'],
  ] as const) {
    const ten = run([CLI, writeTable(table, 10), ...args], output, start);
    const growth = `${(ten.seconds / of(name).seconds).toFixed(1)} times a million's time, ${(ten.peakMb / of(name).peakMb).toFixed(1)} times its memory`;
    show(`Ten million rows, ${what}`, ten, growth);
  }
}

function writeTable(name: keyof typeof TABLES, millions: number): string {
  const [header, row] = TABLES[name];
  const path = join(WORK, `${name}.csv`);
  writeFileSync(path, `${header}\n`);
  for (let first = 0; first < millions * MILLION; first += MILLION)
    appendFileSync(path, Array.from({ length: MILLION }, (_, at) => `${row(first + at)}\n`).join(''));
  return path;
}

function run(args: readonly string[], output: string, expectedStart: string | Buffer): Measured {
  const printed = openSync(PRINTED, 'w');
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, [...REPORT_PEAK, ...args], {
    env: {},
    stdio: ['ignore', printed],
  });
  const seconds = (performance.now() - start) / 1000;
  closeSync(printed);
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${stderr}`);
  const expected = Buffer.from(expectedStart);
  if (!expected.equals(readFileSync(output).subarray(0, expected.length)))
    throw new Error(`Wrong output for ${args.join(' ')}.`);
  return { seconds, peakMb: peakMbIn(String(stderr)) };
}
