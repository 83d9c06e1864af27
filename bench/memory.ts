import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { DEFAULT_MEMORY_MB, MAX_QUEUE_BATCH_SIZE } from '../functions/contract/constants.ts';
import { MAX_BYTES } from '../functions/contract/limits.ts';
import { BUCKET, startEmulator } from '../local/emulator.ts';
import { clientConfig, functionEnvironment } from '../local/settings.ts';
import { BUNDLE_URL, listedTolls, peakMbIn, post, puzzleLines, REPORT_PEAK, report, times } from './measure.ts';

/** Left alone, V8 would size its heap by this machine's memory. A tenth goes to new objects, in two halves. */
const HEAP_FLAGS = [
  `--max-semi-space-size=${Math.floor(DEFAULT_MEMORY_MB / 20)}`,
  `--max-old-space-size=${Math.floor(DEFAULT_MEMORY_MB * 0.9)}`,
];

/** Each request in a process of its own, which has stored one small answer first. S3 is the emulator. */
export async function benchMemory(): Promise<void> {
  const emulator = await startEmulator(0);
  const s3 = new S3Client(clientConfig(emulator.endpoint));

  /** `expected` is the HTTP status, or the number of failed messages. */
  async function measure(what: string, event: object, expected: number, baselineMs?: number): Promise<number> {
    const env = functionEnvironment(emulator.endpoint, BUCKET);
    const args = [...HEAP_FLAGS, ...REPORT_PEAK, join(import.meta.dirname, 'processes/one-event.mjs'), BUNDLE_URL];
    const running = promisify(execFile)(process.execPath, args, { env });
    running.child.stdin?.end(JSON.stringify(event));
    const { stdout, stderr } = await running;
    const { ms, outcome }: { ms: number; outcome: number } = JSON.parse(stdout);
    const peakMb = peakMbIn(stderr);
    if (outcome !== expected) throw new Error(`${what}: expected ${expected}, and got ${outcome}`);
    const growth = baselineMs ? `, ${times(ms, baselineMs)}` : '';
    report(
      what,
      peakMb,
      'MB',
      `${Math.round((100 * peakMb) / DEFAULT_MEMORY_MB)}% of the default; ${Math.round(ms)} ms${growth}`,
    );
    return ms;
  }

  async function uploads(count: number, Body: string): Promise<object> {
    const Records = [];
    for (let at = 0; at < count; at++) {
      const object = { key: `inputs/${at}` };
      await s3.send(new PutObjectCommand({ Bucket: BUCKET, Key: object.key, Body }));
      const event = { source: 'aws.s3', 'detail-type': 'Object Created', detail: { bucket: { name: BUCKET }, object } };
      Records.push({ eventSource: 'aws:sqs', messageId: String(at), body: JSON.stringify(event) });
    }
    return { Records };
  }

  const fullFile = puzzleLines(1e9, 1e9, 50_000).padEnd(MAX_BYTES);
  const junk = `[${'{"a":0.5},'.repeat(499_999)}0]`;
  await measure('POST of 1,000 puzzles', post(puzzleLines(1e9, 1e9, 1000)), 200);
  await measure('POST of 400,000 listed tolls', post(listedTolls(400_000)), 200);
  const small = await measure('An upload of 5,000 puzzles', await uploads(1, puzzleLines(1e9, 1e9, 5000)), 0);
  await measure('An upload of 50,000 puzzles', await uploads(1, puzzleLines(1e9, 1e9, 50_000)), 0, small);
  await measure('A queue batch of ten such uploads, padded to 6 MB', await uploads(MAX_QUEUE_BATCH_SIZE, fullFile), 0);
  await measure('Ten uploads of 500,000 JSON objects, refused', await uploads(MAX_QUEUE_BATCH_SIZE, junk), 10);
  s3.destroy();
  await emulator.close();
}
