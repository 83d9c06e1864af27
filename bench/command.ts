import { spawnSync } from 'node:child_process';
import { appendFileSync, closeSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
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
  quoted: [
    '"id","W","H","seed","note"',
    (seed: number): string => `"run-${seed}","${W}","${H}","${seed}","checked on Monday"`,
  ],
  wide: [
    `W,H,seed,${Array.from({ length: 40 }, (_, at) => `c${at}`)}`,
    (seed: number): string => `${W},${H},${seed},${Array.from({ length: 40 }, (_, at) => (seed * at) % 9973)}`,
  ],
  jsonLines: ['', (seed: number): string => JSON.stringify({ id: `run-${seed}`, W, H, seed })],
} as const;

/** The most that a million rows may take, on two cores: in times their rival's time, and in MB. */
const TARGETS = { plain: { ratio: 2.2, peakMb: 300 }, table: { ratio: 0.85, peakMb: 400 } };

interface Measured {
  readonly seconds: number;
  readonly peakMb: number;
}

/** The whole process, from a CSV file to a file of answers. It takes turns with its rivals, and must agree with them. */
export async function benchCommand(): Promise<void> {
  // Bundled as the CLI is, so that both run the same solver code.
  const entryPoints = [join(import.meta.dirname, 'processes/udsv-script.mjs')];
  await build({ entryPoints, outfile: SCRIPT, bundle: true, minifySyntax: true, format: 'esm', platform: 'node' });
  const [plain, labelled] = [writeTable('plain', MILLION), writeTable('labelled', MILLION)];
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
      plain: run([CLI, plain], PRINTED, limit.answers),
      labelled: run([CLI, labelled], PRINTED, limit.answers),
    };
  });
  const of = (name: 'script' | 'table' | 'plain' | 'labelled'): Measured => summary(rounds.map((round) => round[name]));

  // A million puzzles take as many seconds as one takes microseconds.
  const limit = median(rounds.map((round) => round.limit));
  const baseline = median(rounds.map((round) => round.baseline));
  const againstC = ({ seconds }: Measured): string =>
    `${(seconds / limit).toFixed(2)} times limit.c; ${timesFaster(seconds, baseline)}`;
  report('baseline.c, a million puzzles, from 3,000', baseline, 's');
  report('limit.c, a million puzzles', limit, 's');
  show(
    'A million rows, answers alone',
    of('plain'),
    `${againstC(of('plain'))}; ${verdict(of('plain'), limit, TARGETS.plain)}`,
  );
  show('The same, with an id and a note', of('labelled'), againstC(of('labelled')));
  show('That table with its answers, by the uDSV script', of('script'));
  const ratio = (of('table').seconds / of('script').seconds).toFixed(2);
  show(
    'The same by -o',
    of('table'),
    `${ratio} times the script; ${verdict(of('table'), of('script').seconds, TARGETS.table)}`,
  );
  benchOtherWays(plain, labelled);

  for (const [what, table, name, args, output, start] of [
    ['answers alone', 'plain', 'plain', [], PRINTED, runC('limit', lines).answers],
    ['with ids and notes, by -o', 'labelled', 'table', ['-o', WRITTEN], WRITTEN, 'id,W,H,seed,note,answer\nrun-0,'],
  ] as const) {
    const input = writeTable(table, 10 * MILLION);
    const ten = summary([1, 2, 3].map(() => run([CLI, input, ...args], output, start)));
    const growth = `${(ten.seconds / of(name).seconds).toFixed(1)} times a million's time, ${(ten.peakMb / of(name).peakMb).toFixed(1)} times its memory`;
    show(`Ten million rows, ${what}`, ten, growth);
  }
}

/** The other ways through the CLI, as a median of three. */
function benchOtherWays(plain: string, labelled: string): void {
  const [packed, list] = [join(WORK, 'labelled.gz'), join(WORK, 'list.json')];
  writeFileSync(packed, gzipSync(readFileSync(labelled)));
  writeFileSync(list, JSON.stringify(Array.from({ length: 400_000 }, (_, seed) => ({ W, H, seed }))));
  const first = `${W},${H},0,`;
  for (const [what, args, start] of [
    ['One puzzle', [`${W} ${H} 0`], `W,H,seed,answer\n${first}`],
    ['A million rows, gzipped', [packed], `id,W,H,seed,note,answer\nrun-0,${first}`],
    ['Every cell in quotes', [writeTable('quoted', MILLION)], `id,W,H,seed,note,answer\nrun-0,${first}`],
    [
      'Semicolons, accents and notes of two lines',
      [writeTable('awkward', MILLION)],
      '\ufeffid;W;H;seed;note;answer\nrun-0;',
    ],
    ['JSON Lines with ids', [writeTable('jsonLines', MILLION)], `id,W,H,seed,answer\nrun-0,${first}`],
    ['To JSON, with routes', [plain, '--format', 'json'], `{"results":[{"W":${W},"H":${H},"seed":0,`],
    ['A JSON list of 400,000', [list], `W,H,seed,answer\n${first}`],
    ['200,000 rows of 43 columns', [writeTable('wide', 200_000)], 'W,H,seed,c0,'],
  ] as const) {
    show(`${what}, by -o`, summary([1, 2, 3].map(() => run([CLI, ...args, '-o', WRITTEN], WRITTEN, start))));
  }
}

function summary(runs: readonly Measured[]): Measured {
  return { seconds: median(runs.map(({ seconds }) => seconds)), peakMb: Math.max(...runs.map(({ peakMb }) => peakMb)) };
}

function show(what: string, { seconds, peakMb }: Measured, remark = ''): void {
  report(what, seconds, 's', `${peakMb} MB${remark && '; '}${remark}`);
}

function verdict({ seconds, peakMb }: Measured, rivalSeconds: number, target: typeof TARGETS.plain): string {
  const isMet = seconds <= target.ratio * rivalSeconds && peakMb <= target.peakMb;
  return `${isMet ? 'meets' : 'MISSES'} the target of ${target.ratio} times, in ${target.peakMb} MB`;
}

function writeTable(name: keyof typeof TABLES, rows: number): string {
  const [header, row] = TABLES[name];
  const path = join(WORK, name);
  writeFileSync(path, `${header}\n`);
  for (let first = 0; first < rows; first += 100_000)
    appendFileSync(path, Array.from({ length: 100_000 }, (_, at) => `${row(first + at)}\n`).join(''));
  return path;
}

function run(args: readonly string[], output: string, expectedStart: string | Buffer): Measured {
  // Replacing the last run's answers would add the time to free them.
  rmSync(WRITTEN, { force: true });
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
