import type { SQSBatchResponse, SQSRecord } from 'aws-lambda';
import type { Invocation } from '../run/invocation.ts';
import { EVENT_OPTIONS } from '../run/job.ts';
import { failUnstarted } from '../run/log.ts';
import { runAll } from '../run/run.ts';
import { asObject } from '../util/json-object.ts';
import { jobsInMessage } from './envelopes.ts';
import { Turns } from './turns.ts';

/** Each message under way may hold an upload of 6 MB. */
const MESSAGES_AT_ONCE = 10;

/** The messages, if the event is an SQS batch. Lambda's poller puts them in `Records`, and Pipes sends a bare list. */
export function queueRecords(event: unknown): SQSRecord[] | undefined {
  const records = Array.isArray(event) ? event : asObject(event).Records;
  const isMessage = (record: unknown): boolean => asObject(record).eventSource === 'aws:sqs';
  return Array.isArray(records) && records.length > 0 && records.every(isMessage) ? records : undefined;
}

/** Lambda deletes every message that is not reported, so each counts as failed until its runs are done. */
export async function serveQueue(records: readonly SQSRecord[], invocation: Invocation): Promise<SQSBatchResponse> {
  const isFifo = String(records[0]?.eventSourceARN).endsWith('.fifo');
  const unfinished = new Set(records);
  const waiting = records.values();
  const turns = new Turns();
  let fifoError: Error | undefined;

  async function worker(): Promise<void> {
    for (const record of waiting) {
      const jobs = jobsInMessage(record, invocation.requestId);
      if (fifoError) {
        for (const job of jobs) failUnstarted(job, fifoError, invocation);
        continue;
      }
      const { error } = await turns.during(record.body, (waitForTurn) =>
        runAll(jobs, { ...EVENT_OPTIONS, waitForTurn }, invocation),
      );
      if (!error) unfinished.delete(record);
      else if (isFifo) fifoError = new Error('not started, since an earlier message from this FIFO queue failed');
    }
  }

  await Promise.all(Array.from({ length: isFifo ? 1 : MESSAGES_AT_ONCE }, worker));
  return { batchItemFailures: [...unfinished].map(({ messageId }) => ({ itemIdentifier: messageId })) };
}
