import type { SQSBatchResponse, SQSRecord } from 'aws-lambda';
import { CALL_LIMITS } from '../contract/limits.ts';
import type { Invocation, Job } from '../run/job.ts';
import { logOutcome } from '../run/log.ts';
import { run } from '../run/run.ts';
import { asObject } from '../util/json-object.ts';
import { hasInput, jobsIn } from './envelopes.ts';
import { needsRetry } from './retries.ts';

const SMALL_MESSAGES_AT_ONCE = 10;
/**
 * The length of the longest message that counts as small. A puzzle takes at least six characters, so a small message
 * holds at most 1,000 puzzles.
 */
const SMALL_LENGTH = CALL_LIMITS.puzzles * '1 1 1\n'.length;

/**
 * Returns the messages if the event is an SQS batch. Lambda's poller puts them in `Records`, and EventBridge Pipes
 * sends a bare list.
 */
export function queueRecords(event: unknown): SQSRecord[] | undefined {
  const records = Array.isArray(event) ? event : asObject(event).Records;
  const isMessage = (record: unknown): boolean => asObject(record).eventSource === 'aws:sqs';
  return Array.isArray(records) && records.length > 0 && records.every(isMessage) ? records : undefined;
}

/**
 * Runs a batch of messages, and reports those that failed. Lambda deletes every message that is not reported. So, to be
 * safe, each message starts in `unfinished`, and is removed only when none of its jobs needs a retry.
 */
export async function serveQueue(records: readonly SQSRecord[], invocation: Invocation): Promise<SQSBatchResponse> {
  const isFifo = String(records[0]?.eventSourceARN).endsWith('.fifo');
  const unfinished = new Set(records);
  let isStopped = false;

  async function serve(record: SQSRecord): Promise<void> {
    let isDone = !isStopped;
    for (const job of jobsOf(record, invocation)) {
      if (isStopped) logUnstarted(job);
      else if (needsRetry(await run(job, invocation))) isDone = false;
    }
    if (isDone) unfinished.delete(record);
    else isStopped = isFifo;
  }

  // Run the small messages side by side, and then the large ones one at a time. That way only one large request is in
  // memory, and no S3 call times out while a large request has the CPU.
  const small = new Set(isFifo ? [] : records.filter((record) => isSmall(record, invocation)));
  const waiting = small.values();
  const workers = Array.from({ length: SMALL_MESSAGES_AT_ONCE }, async () => {
    for (const record of waiting) await serve(record);
  });
  await Promise.all(workers);
  for (const record of records) if (!small.has(record)) await serve(record);
  return { batchItemFailures: [...unfinished].map(({ messageId }) => ({ itemIdentifier: messageId })) };
}

function jobsOf(record: SQSRecord, { requestId }: Invocation): Job[] {
  return jobsIn({ Records: [record] }, requestId);
}

/** Whether a message is small. An upload's event never counts, since a kilobyte of gzip can hold 50,000 puzzles. */
function isSmall(record: SQSRecord, invocation: Invocation): boolean {
  return record.body?.length <= SMALL_LENGTH && jobsOf(record, invocation).every(hasInput);
}

function logUnstarted({ runId, trigger }: Job): void {
  const error = new Error('not started, since an earlier message from this FIFO queue failed');
  logOutcome({ status: 'failed', runId, error }, { trigger, startedAt: Date.now() });
}
