import type { InvalidRequest } from '../contract/errors.ts';
import { EVENT_LIMITS } from '../contract/limits.ts';
import { VERSION } from '../contract/version.ts';
import { decode } from '../request/decode/encodings.ts';
import { decompress } from '../request/decode/gzip.ts';
import type { Invocation } from './invocation.ts';
import type { Attempt, Job, Outcome } from './job.ts';

const INPUT_EXCERPT_LENGTH = 4096;

/** The document stored as `log.json`. A change that could break a reader needs a new `formatVersion`. */
export function logDocument(attempt: Attempt, runId: string, sent: unknown, refusal?: InvalidRequest): string {
  const { trigger, invocation, startedAt } = attempt;
  const text = asText(sent);
  return JSON.stringify({
    formatVersion: 1,
    runId,
    trigger,
    status: refusal ? 'refused' : 'solved',
    startedAt: new Date(startedAt).toISOString(),
    durationMs: Date.now() - startedAt,
    input: text?.slice(0, INPUT_EXCERPT_LENGTH).toWellFormed() ?? '',
    inputTruncated: text === undefined || text.length > INPUT_EXCERPT_LENGTH,
    error: refusal?.message,
    requestId: invocation.requestId,
    version: VERSION,
  });
}

/** Undefined for an input that was never read, is binary, or is nested too deeply to write out. */
function asText(sent: unknown): string | undefined {
  try {
    if (!(sent instanceof Uint8Array)) return typeof sent === 'string' ? sent : JSON.stringify(sent);
    const [firstChunk = ''] = decode(decompress(sent, EVENT_LIMITS));
    return firstChunk;
  } catch {
    return undefined;
  }
}

/** Writes the run's one line in the function's log. */
export function logOutcome({ trigger, startedAt }: Attempt, outcome: Outcome): void {
  const status = outcome.status === 'unstored' ? 'failed' : outcome.status;
  const error = 'error' in outcome ? outcome.error : undefined;
  const entry = {
    runId: outcome.runId,
    trigger,
    status,
    durationMs: Date.now() - startedAt,
    ...('answers' in outcome && {
      ...(outcome.request.isBatch ? { puzzles: outcome.request.count } : { answer: outcome.answers[0]?.result.answer }),
      stored: outcome.status === 'solved' && outcome.written !== undefined,
      // Their text quotes the input, which is not for this log.
      warnings: outcome.request.warnings.count || undefined,
    }),
    error: status === 'failed' ? error?.stack : error?.message,
    cause: error?.cause === undefined ? undefined : String(error.cause),
  };
  // In its JSON log format Lambda serialises an object itself, and would quote a string as one field.
  const line = process.env.AWS_LAMBDA_LOG_FORMAT === 'JSON' ? entry : JSON.stringify(entry);
  console[status === 'failed' ? 'error' : 'info'](line);
}

/** Logs why a job is given back without being started. */
export function failUnstarted({ runId, trigger }: Job, error: Error, invocation: Invocation): Outcome {
  const outcome: Outcome = { status: 'failed', runId, error };
  logOutcome({ trigger, invocation, startedAt: Date.now() }, outcome);
  return outcome;
}
