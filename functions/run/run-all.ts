import { outOfTime } from '../contract/errors.ts';
import type { Stored } from '../storage/storage.ts';
import type { Invocation } from './invocation.ts';
import { EVENT_OPTIONS, type Job, type Outcome } from './job.ts';
import { logOutcome } from './log.ts';
import { run } from './run.ts';

export interface EventResult {
  readonly runs: { readonly runId: string; readonly stored: Stored | undefined }[];
  /** The first error, if any job was refused or failed. */
  error?: Error;
}

/** Runs the jobs of one event in order, all of them even if one fails. */
export async function runAll(jobs: readonly Job[], invocation: Invocation): Promise<EventResult> {
  const result: EventResult = { runs: [] };
  for (const job of jobs) {
    const isLate = Date.now() > invocation.deadline;
    const outcome = isLate ? failUnstarted(job, outOfTime(), invocation) : await run(job, EVENT_OPTIONS, invocation);
    if (outcome.status === 'solved') result.runs.push({ runId: outcome.runId, stored: outcome.stored });
    else result.error ??= outcome.error;
  }
  return result;
}

/** Logs why a job is given back without being started. */
export function failUnstarted({ runId, trigger }: Job, error: Error, invocation: Invocation): Outcome {
  const outcome: Outcome = { status: 'failed', runId, error };
  logOutcome({ trigger, invocation, startedAt: Date.now() }, outcome);
  return outcome;
}
