import { NEW_ACCOUNT_MB } from '../functions/contract/sizing.ts';
import { startEmulator } from '../local/emulator.ts';
import { Instance } from './instance.ts';
import { listedTolls, post, puzzleLines, report } from './measure.ts';
import { batchOf, REFUSED_UPLOADS, SOLVED_UPLOADS } from './sample-uploads.ts';

/** Twice this many uploads in a row show whether one leaves something behind for the next. */
const BATCH_SIZE = 2;

/** Each event twice, on an instance of its own. S3 is the emulator. It fails if a peak passes the default memory. */
export async function benchMemory(): Promise<void> {
  const emulator = await startEmulator(0);

  /** `expected` is the HTTP status, or the number of failed messages. */
  async function measure(what: string, event: object, expected: number): Promise<void> {
    const instance = new Instance(emulator.endpoint, NEW_ACCOUNT_MB);
    const start = performance.now();
    for (let invocation = 0; invocation < 2; invocation++) {
      const { statusCode, batchItemFailures } = JSON.parse((await instance.invoke(JSON.stringify(event), 900)).payload);
      const outcome = statusCode ?? batchItemFailures.length;
      if (outcome !== expected) throw new Error(`${what}: expected ${expected}, and got ${outcome}`);
    }
    const seconds = (performance.now() - start) / 2000;
    const { peakMb } = await instance.stop();
    report(what, peakMb, 'MB', `${seconds.toFixed(2)} s an invocation${peakMb > NEW_ACCOUNT_MB ? '; TOO MUCH' : ''}`);
    if (peakMb > NEW_ACCOUNT_MB) process.exitCode = 1;
  }

  await measure('POST of 1,000 puzzles', post(puzzleLines(1e9, 1e9, 1000)), 200);
  await measure('POST of 400,000 listed tolls', post(listedTolls(400_000)), 200);
  console.log(`  Batches of ${BATCH_SIZE} uploads:`);
  for (const [what, make] of Object.entries({ ...SOLVED_UPLOADS, ...REFUSED_UPLOADS })) {
    await measure(
      what,
      await batchOf(emulator, Array(BATCH_SIZE).fill(make())),
      what in REFUSED_UPLOADS ? BATCH_SIZE : 0,
    );
  }
  const inTurn = [...Object.values(SOLVED_UPLOADS), ...Object.values(REFUSED_UPLOADS)].map((make) => make());
  await measure('One batch of all of these', await batchOf(emulator, inTurn), Object.keys(REFUSED_UPLOADS).length);
  await emulator.close();
}
