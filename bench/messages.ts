import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { NEW_ACCOUNT_MB, queueBatchSize, stackTimeoutSeconds, WHOLE_CPU_MB } from '../functions/contract/sizing.ts';
import { HOST } from '../local/settings.ts';
import { Instance } from './instance.ts';
import { H, report, W } from './measure.ts';

/** An assumption, which docs/cost.md makes too. */
const S3_WRITE_MS = 30;
const WARM_UP = 200;
const BATCHES = 300;

/** Full batches of one-puzzle messages, one after another, on one instance with the CPU that its memory gets. */
export async function benchMessages(): Promise<void> {
  const s3 = createServer((request, response) =>
    request.resume().on('end', () => setTimeout(() => response.end(), S3_WRITE_MS)),
  );
  await once(s3.listen(0, HOST), 'listening');
  for (const memoryMb of [NEW_ACCOUNT_MB, WHOLE_CPU_MB]) {
    const instance = new Instance(`http://${HOST}:${(s3.address() as AddressInfo).port}`, memoryMb, true);
    const size = queueBatchSize(memoryMb, stackTimeoutSeconds(memoryMb));
    let start = 0;
    for (let batch = -WARM_UP; batch < BATCHES; batch++) {
      if (batch === 0) start = performance.now();
      const body = `${W} ${H} ${batch + WARM_UP}`;
      const Records = Array.from({ length: size }, (_, at) => ({ eventSource: 'aws:sqs', messageId: `m${at}`, body }));
      const { payload } = await instance.invoke(JSON.stringify({ Records }));
      if (JSON.parse(payload).batchItemFailures.length > 0) throw new Error(`A message failed: ${payload}`);
    }
    report(`At ${memoryMb} MB, in batches of ${size}`, (1000 * BATCHES * size) / (performance.now() - start), '/s');
    await instance.stop();
  }
  s3.close();
}
