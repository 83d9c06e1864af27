import { InvalidRequest, StorageUnavailable } from '../contract/errors.ts';
import { CALL_LIMITS, MAX_REPLY_BYTES } from '../contract/limits.ts';
import { jsonWriter } from '../reply/json.ts';
import type { Writer, WriterOptions } from '../reply/writer.ts';
import type { Row, SolveRequest } from '../request/index.ts';
import type { Input, Invocation, Job } from '../run/job.ts';
import { refusalForLog } from '../run/log.ts';
import { run } from '../run/run.ts';
import type { Result } from '../solver/solve.ts';
import { hasInput, jobsIn } from './envelopes.ts';
import { needsRetry } from './retries.ts';

/** Handles a direct invoke. The payload is either a request, or an event that did not come through a queue. */
export async function serveInvoke(payload: unknown, invocation: Invocation): Promise<object> {
  const jobs = jobsIn(payload, invocation.requestId);
  const [first] = jobs;
  if (first?.trigger === 'invoke' && hasInput(first)) return serveCall(first, invocation);
  const runs = [];
  let firstError: Error | undefined;
  for (const job of jobs) {
    const outcome = await run(job, invocation);
    runs.push({ runId: outcome.runId, stored: outcome.stored });
    if (needsRetry(outcome)) firstError ??= outcome.error;
  }
  // Throwing is what makes Lambda retry an event.
  if (firstError) throw safeToLog(firstError);
  return { runs };
}

async function serveCall(job: Job<Input>, invocation: Invocation): Promise<object> {
  const call: Job<Input> = {
    ...job,
    limits: CALL_LIMITS,
    format: { writer: resultsWriter, needsRoute: true },
    fitsReply: (json) => Buffer.byteLength(json) <= MAX_REPLY_BYTES,
    storeByDefault: false,
    keepByDefault: false,
  };
  const { runId, answers, stored, error } = await run(call, invocation);
  if (!answers) throw safeToLog(error);
  const { request, results } = answers;
  // The puzzles were solved, but not stored. Put the answers in the error's message, because Lambda passes on only an
  // error's name and message.
  if (error) throw new StorageUnavailable(`${error.message}. Solved: ${results.map(({ answer }) => answer).join(' ')}`);
  const tables = request.tables.length > 0 ? request.tables.map(({ columns }) => ({ columns })) : undefined;
  return { runId, tables, ...(request.isBatch ? { results } : results[0]), stored };
}

/**
 * Lambda's runtime sends the caller a thrown error's name and message, and also logs the error with `JSON.stringify`.
 * A refusal's message quotes the input, so `toJSON` keeps it out of the log.
 */
function safeToLog(error: Error | undefined): Error | undefined {
  if (!(error instanceof InvalidRequest)) return error;
  return Object.assign(error, { toJSON: (): object => ({ errorType: error.name, ...refusalForLog(error) }) });
}

/**
 * Collects the results as values, which Lambda's runtime turns into JSON. Parsing a JSON reply instead would make a batch
 * take 80% more time. Only listed tolls or kept columns could make the reply too large, so only then does this writer
 * also write the JSON, for its size to be checked.
 */
function resultsWriter(request: SolveRequest, options?: WriterOptions): Writer {
  const results: (Result & Pick<Row, 'table' | 'cells'>)[] = [];
  const json = request.listedTolls > 0 || request.tables.length > 0 ? jsonWriter(request, options) : undefined;
  function each(row: Row, result: Result, index: number): string {
    results.push(row.cells ? { ...result, table: row.table, cells: row.cells } : result);
    return json?.each(row, result, index) ?? '';
  }
  return { ...json, each, results };
}
