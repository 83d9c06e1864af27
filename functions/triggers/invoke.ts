import { StorageUnavailable } from '../contract/errors.ts';
import { replyDocument } from '../reply/answers.ts';
import type { Invocation } from '../run/invocation.ts';
import { CALL_OPTIONS, EVENT_OPTIONS, type Job } from '../run/job.ts';
import { run, runAll } from '../run/run.ts';
import { jobsIn } from './envelopes.ts';

/** A request sent as the payload, or an event that did not come through a queue. */
export async function serveInvoke(payload: unknown, invocation: Invocation): Promise<object> {
  const jobs = jobsIn({ runId: invocation.requestId, trigger: 'invoke', content: payload });
  if (jobs[0]?.trigger === 'invoke') return serveRequest(jobs[0], invocation);
  const { runs, error } = await runAll(jobs, EVENT_OPTIONS, invocation);
  // Throwing is what makes Lambda retry an event.
  if (error) throw error;
  return { runs };
}

async function serveRequest(job: Job, invocation: Invocation): Promise<object> {
  const outcome = await run(job, CALL_OPTIONS, invocation);
  if (outcome.status === 'solved') return { ...replyDocument(outcome), stored: outcome.written?.stored };
  if (outcome.status !== 'unstored') throw outcome.error;
  // Lambda passes on only an error's name and message, so that is where the answers go.
  const answers = outcome.answers.map(({ result }) => result.answer);
  throw new StorageUnavailable(`${outcome.error.message}. Solved: ${answers.join(' ')}`);
}
