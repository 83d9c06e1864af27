import type { SQSBatchResponse, SQSRecord } from 'aws-lambda';
import { CALL_LIMITS } from '../contract/limits.ts';
import type { Invocation } from '../run/invocation.ts';
import type { Terms } from '../run/job.ts';
import { asObject } from '../util/json-object.ts';
import { jobsIn } from './envelopes.ts';
import { runEvent } from './events.ts';
import { EVENT_TERMS } from './terms.ts';

/** Each message under way may hold an upload of 6 MB. */
const MESSAGES_AT_ONCE = 10;

/** The messages, if the event is a batch of them. Lambda's poller puts them in `Records`, and Pipes sends a bare list. */
export function queueRecords(event: unknown): SQSRecord[] | undefined {
  const records = Array.isArray(event) ? event : asObject(event).Records;
  const isMessage = (record: unknown): boolean => asObject(record).eventSource === 'aws:sqs';
  return Array.isArray(records) && records.length > 0 && records.every(isMessage) ? records : undefined;
}

/** Lambda deletes every message that is not reported, so each counts as failed until its runs are done. */
export async function serveQueue(records: readonly SQSRecord[], invocation: Invocation): Promise<SQSBatchResponse> {
  const isFifo = String(records[0]?.eventSourceARN).endsWith('.fifo');
  const terms = { ...EVENT_TERMS, schedule: largeOnesInTurn() };
  const unfinished = new Set(records);
  const waiting = records.values();

  async function work(): Promise<void> {
    for (const record of waiting) {
      const jobs = jobsIn({ runId: invocation.requestId, trigger: 'sqs', content: { Records: [record] } });
      try {
        await runEvent(jobs, terms, invocation);
        unfinished.delete(record);
      } catch {
        // The run has logged the cause.
        if (isFifo) return;
      }
    }
  }

  await Promise.all(Array.from({ length: isFifo ? 1 : MESSAGES_AT_ONCE }, work));
  return { batchItemFailures: [...unfinished].map(({ messageId }) => ({ itemIdentifier: messageId })) };
}

/** Memory then holds one large answer at a time, and if time runs short, those that were solved are stored. */
function largeOnesInTurn(): Terms<unknown>['schedule'] {
  let lastTurn: Promise<unknown> = Promise.resolve();
  const forget = (): void => {};
  return (work, { puzzles, listedTolls }) => {
    if (puzzles.length <= CALL_LIMITS.puzzles && listedTolls <= CALL_LIMITS.listedTolls / 10) return work();
    const turn = lastTurn.then(work);
    lastTurn = turn.then(forget, forget);
    return turn;
  };
}
