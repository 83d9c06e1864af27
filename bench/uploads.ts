import { NEW_ACCOUNT_MB } from '../functions/contract/sizing.ts';
import { startEmulator } from '../local/emulator.ts';
import { Instance } from './instance.ts';
import { report } from './measure.ts';
import { batchOf, REFUSED_UPLOADS, SOLVED_UPLOADS } from './sample-uploads.ts';

/** As if the upload's turn came 64 seconds into a batch of 75. */
const SECONDS_LEFT = 11;

/**
 * Each upload on a new instance of the default stack's size, and then once more with little time left. It fails if the first
 * is not done, or if the second returns late.
 */
export async function benchUploads(): Promise<void> {
  const emulator = await startEmulator(0);
  for (const [what, make] of Object.entries({ ...SOLVED_UPLOADS, ...REFUSED_UPLOADS })) {
    const event = JSON.stringify(await batchOf(emulator, [make()]));
    const instance = new Instance(emulator.endpoint, NEW_ACCOUNT_MB, true);
    const start = performance.now();
    await instance.invoke(event);
    const seconds = (performance.now() - start) / 1000;
    await instance.invoke(event, SECONDS_LEFT);
    const hurried = (performance.now() - start) / 1000 - seconds;
    const { log } = await instance.stop();
    const isDone = log.includes(`"status":"${what in REFUSED_UPLOADS ? 'refused' : 'solved'}"`);
    const problem = isDone ? hurried > SECONDS_LEFT && 'LATE' : 'NOT DONE';
    report(what, seconds, 's', `${hurried.toFixed(1)} s when given ${SECONDS_LEFT}${problem ? `; ${problem}` : ''}`);
    if (problem) process.exitCode = 1;
  }
  await emulator.close();
}
