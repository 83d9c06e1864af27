import { setTimeout as sleep } from 'node:timers/promises';
import { PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { GetQueueAttributesCommand } from '@aws-sdk/client-sqs';
import { DEFAULT_TIMEOUT_SECONDS } from '../functions/contract/constants.ts';
import { BUCKET, type Queue, startEmulator } from '../local/emulator.ts';
import { LocalFunction } from '../local/function.ts';
import { poll } from '../local/poller.ts';
import { clientConfig, functionEnvironment } from '../local/settings.ts';
import { BUNDLE_FOLDER, puzzleLines, report } from './measure.ts';

const PARTS = 100;

/** The largest uploads, all in the queue before the first is taken. A third of the timeout stands for a third of the speed. */
export async function benchFlood(): Promise<void> {
  await flood('At full speed', 1);
  await flood('Three times as slow', 3);
}

async function flood(title: string, slowdown: number): Promise<void> {
  const emulator = await startEmulator(0);
  const s3 = new S3Client(clientConfig(emulator.endpoint));
  for (let part = 0; part < PARTS; part++) {
    const rows = puzzleLines(1e9, 1e9, 50_000, part * 50_000).replace(/.+ (\d+)/g, 'run-$1 $&');
    const Body = `id,W,H,seed\n${rows.replaceAll(' ', ',')}`;
    await s3.send(new PutObjectCommand({ Bucket: BUCKET, Key: `inputs/${part}`, Body }));
  }

  let log = '';
  const fn = new LocalFunction({
    folder: BUNDLE_FOLDER,
    environment: functionEnvironment(emulator.endpoint, BUCKET),
    timeoutMs: (1000 * DEFAULT_TIMEOUT_SECONDS) / slowdown,
    onLog: (text) => {
      log += text;
    },
  });
  async function messagesIn({ url }: Queue): Promise<number> {
    const { Attributes } = await emulator.sqs.send(
      new GetQueueAttributesCommand({ QueueUrl: url, AttributeNames: ['All'] }),
    );
    return Number(Attributes?.ApproximateNumberOfMessages) + Number(Attributes?.ApproximateNumberOfMessagesNotVisible);
  }

  const start = performance.now();
  const stop = new AbortController();
  const polling = poll(emulator, fn, 1, stop.signal);
  while ((await messagesIn(emulator.queue)) > 0) await sleep(500);
  const seconds = (performance.now() - start) / 1000;
  stop.abort();
  await polling;

  const runs = (status: string): number => log.split(`"status":"${status}"`).length - 1;
  const deadLetters = await messagesIn(emulator.deadLetterQueue);
  report(title, seconds, 's', `${runs('solved')} answered, ${runs('failed')} given back, ${deadLetters} dead-lettered`);
  s3.destroy();
  await fn.kill();
  await emulator.close();
}
