import { setTimeout as sleep } from 'node:timers/promises';
import { GetQueueAttributesCommand } from '@aws-sdk/client-sqs';
import { NEW_ACCOUNT_MB, WHOLE_CPU_MB } from '../functions/contract/sizing.ts';
import { type Queue, startEmulator } from '../local/emulator.ts';
import type { Response } from '../local/function.ts';
import { poll } from '../local/poller.ts';
import { Instance } from './instance.ts';
import { report } from './measure.ts';
import { batchOf, ORDINARY_TABLES } from './sample-uploads.ts';

const COPIES = 10;

/** Copies of each ordinary table, all in the queue before the first is taken. It fails if one is given back. */
export async function benchFlood(): Promise<void> {
  for (const memoryMb of [NEW_ACCOUNT_MB, WHOLE_CPU_MB]) await flood(memoryMb);
}

async function flood(memoryMb: number): Promise<void> {
  const emulator = await startEmulator(0);
  const tables = Object.values(ORDINARY_TABLES).flatMap((make) => Array<string>(COPIES).fill(make()));
  await batchOf(emulator, tables);

  const instance = new Instance(emulator.endpoint, memoryMb, true);
  const seconds: number[] = [];
  async function invoke(event: string): Promise<Response> {
    const start = performance.now();
    const response = await instance.invoke(event);
    seconds.push((performance.now() - start) / 1000);
    return response;
  }
  async function messagesIn({ url }: Queue): Promise<number> {
    const { Attributes } = await emulator.sqs.send(
      new GetQueueAttributesCommand({ QueueUrl: url, AttributeNames: ['All'] }),
    );
    return Number(Attributes?.ApproximateNumberOfMessages) + Number(Attributes?.ApproximateNumberOfMessagesNotVisible);
  }

  const stop = new AbortController();
  const polling = poll(emulator, { invoke }, 1, stop.signal, memoryMb);
  while ((await messagesIn(emulator.queue)) > 0) await sleep(500);
  stop.abort();
  await polling;

  const { log, peakMb } = await instance.stop();
  const runs = (status: string): number => log.split(`"status":"${status}"`).length - 1;
  const deadLetters = await messagesIn(emulator.deadLetterQueue);
  const counts = `${runs('solved')} answered, ${runs('failed')} given back, ${deadLetters} dead-lettered`;
  report(
    `At ${memoryMb} MB, the slowest of ${seconds.length} batches`,
    Math.max(...seconds),
    's',
    `${counts}; ${peakMb} MB`,
  );
  if (runs('solved') !== tables.length || runs('failed') > 0) process.exitCode = 1;
  await emulator.close();
}
