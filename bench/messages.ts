import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import {
  DEFAULT_TIMEOUT_SECONDS,
  MAX_BATCH_SIZE,
  NEW_ACCOUNT_MB,
  queueBatchSize,
  WHOLE_CPU_MB,
} from '../functions/contract/sizing.ts';
import { HOST } from '../local/settings.ts';
import { Instance } from './instance.ts';
import { H, puzzleLines, report, W } from './measure.ts';

/** An assumption, which docs/cost.md makes too. */
const S3_WRITE_MS = 30;
const ROUNDS = 150;

/**
 * Batches of small messages, one after another, on one instance with the CPU that its memory gets. No poller takes any time
 * here, so each rate is an upper bound.
 */
export async function benchMessages(): Promise<void> {
  const s3 = createServer((request, response) =>
    request.resume().on('end', () => setTimeout(() => response.end(), S3_WRITE_MS)),
  );
  await once(s3.listen(0, HOST), 'listening');
  for (const memoryMb of [NEW_ACCOUNT_MB, WHOLE_CPU_MB]) {
    const instance = new Instance(`http://${HOST}:${(s3.address() as AddressInfo).port}`, memoryMb, true);
    const stackSize = queueBatchSize(memoryMb, DEFAULT_TIMEOUT_SECONDS);
    const alone = await meanMs(batchOn(instance, 1, 1));
    for (const size of new Set([1, stackSize, MAX_BATCH_SIZE])) {
      const ms = size === 1 ? alone : await meanMs(batchOn(instance, size, 1));
      const remark = `${((size * alone) / ms).toFixed(1)} times batches of 1${size === stackSize ? "; the stack's size" : ''}`;
      report(`At ${memoryMb} MB, in batches of ${size}`, (1000 * size) / ms, '/s', remark);
    }
    report(`At ${memoryMb} MB, one message of 1,000 puzzles`, await meanMs(batchOn(instance, 1, 1000)), 'ms');
    await instance.stop();
  }
  s3.close();
}

/** A mean, since a throttled process pays for one round in the next. For that reason, too, the sizes do not take turns. */
async function meanMs(batch: (round: number) => Promise<void>): Promise<number> {
  let start = 0;
  for (let round = 0; round < 2 * ROUNDS; round++) {
    // The first half warms up.
    if (round === ROUNDS) start = performance.now();
    await batch(round);
  }
  return (performance.now() - start) / ROUNDS;
}

function batchOn(instance: Instance, messages: number, puzzles: number): (round: number) => Promise<void> {
  return async (round) => {
    const body = puzzleLines(W, H, puzzles, round * puzzles);
    const Records = Array.from({ length: messages }, (_, at) => ({
      eventSource: 'aws:sqs',
      messageId: `m${at}`,
      body,
    }));
    const { payload } = await instance.invoke(JSON.stringify({ Records }));
    if (JSON.parse(payload).batchItemFailures.length > 0) throw new Error(`A message failed: ${payload}`);
  };
}
