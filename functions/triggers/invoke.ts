import { StorageUnavailable } from '../contract/errors.ts';
import { CALL_LIMITS } from '../contract/limits.ts';
import { jsonWriter } from '../reply/json.ts';
import type { Writer, WriterOptions } from '../reply/writer.ts';
import type { Row, SolveRequest } from '../request/index.ts';
import type { Invocation, Job } from '../run/job.ts';
import { run } from '../run/run.ts';
import type { Result } from '../solver/solve.ts';
import { jobsIn } from './envelopes.ts';
import { needsRetry } from './retries.ts';

/** Handles a direct invoke. The payload is either a request, or an event that did not come through a queue. */
export async function serveInvoke(payload: unknown, invocation: Invocation): Promise<object> {
  const jobs = jobsIn(payload, invocation.requestId);
  if (jobs[0]?.trigger === 'invoke') return serveRequest(jobs[0], invocation);
  const runs = [];
  let firstError: Error | undefined;
  for (const job of jobs) {
    const outcome = await run(job, invocation);
    runs.push({ runId: outcome.runId, stored: outcome.written?.stored });
    if (needsRetry(outcome)) firstError ??= outcome.error;
  }
  // Throwing is what makes Lambda retry an event.
  if (firstError) throw firstError;
  return { runs };
}

async function serveRequest(job: Job, invocation: Invocation): Promise<object> {
  const call = { ...job, limits: CALL_LIMITS, format: { writer: resultsWriter }, storeByDefault: false };
  const { runId, answers, written, error } = await run(call, invocation);
  if (!answers) throw error;
  const { request, results = [] } = answers;
  // The puzzles were solved, but not stored. Put the answers in the error's message, because Lambda passes on only an
  // error's name and message.
  if (error) throw new StorageUnavailable(`${error.message}. Solved: ${results.map(({ answer }) => answer).join(' ')}`);
  return { runId, ...(request.isBatch ? { results } : results[0]), stored: written?.stored };
}

/**
 * Collects the results as values, which Lambda's runtime turns into JSON. If the request lists tolls, its routes could
 * make the reply too large. In that case this writer also writes the JSON, only so that `solveAll` can check its size.
 */
function resultsWriter(request: SolveRequest, options?: WriterOptions): Writer {
  const results: Result[] = [];
  const json = request.listedTolls > 0 ? jsonWriter(request, options) : undefined;
  function each(row: Row, result: Result, index: number): string {
    results.push(result);
    return json?.each(row, result, index) ?? '';
  }
  return { ...json, needsRoute: true, each, results };
}
