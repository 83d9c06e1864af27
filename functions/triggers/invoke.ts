import { StorageUnavailable } from '../contract/errors.ts';
import { CALL_LIMITS } from '../contract/limits.ts';
import { FORMATS } from '../reply/formats.ts';
import type { Invocation, Job } from '../run/job.ts';
import { run } from '../run/run.ts';
import type { Result } from '../solver/solve.ts';
import { jobsIn } from './envelopes.ts';

/** A request sent as the payload, or an event that did not come through a queue. */
export async function serveInvoke(payload: unknown, invocation: Invocation): Promise<object> {
  const jobs = jobsIn(payload, invocation.requestId);
  if (jobs[0]?.trigger === 'invoke') return serveRequest(jobs[0], invocation);
  const runs = [];
  let firstError: Error | undefined;
  for (const job of jobs) {
    const { runId, written, error } = await run(job, invocation);
    runs.push({ runId, stored: written?.stored });
    firstError ??= error;
  }
  // Throwing is what makes Lambda retry an event.
  if (firstError) throw firstError;
  return { runs };
}

async function serveRequest(job: Job, invocation: Invocation): Promise<object> {
  const call = { ...job, limits: CALL_LIMITS, format: FORMATS.json, storeByDefault: false };
  const { answers, written, error } = await run(call, invocation);
  if (!answers) throw error;
  // Lambda's runtime takes a value, not its JSON.
  const reply: Result & { results?: Result[] } = JSON.parse(answers.reply.toString());
  if (!error) return { ...reply, stored: written?.stored };
  // Lambda passes on only an error's name and message, so that is where the answers go.
  const solved = (reply.results ?? [reply]).map(({ answer }) => answer);
  throw new StorageUnavailable(`${error.message}. Solved: ${solved.join(' ')}`);
}
