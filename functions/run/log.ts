import type { RunLog } from '../contract/documents.ts';
import { InvalidRequest } from '../contract/errors.ts';
import { VERSION } from '../contract/version.ts';
import { decode, isGzip } from '../request/index.ts';
import { stringifyJson } from '../util/json-text.ts';
import type { Outcome, RunContext, Skipped } from './job.ts';

const INPUT_EXCERPT_LENGTH = 4096;

/** Builds the text of `log.json`. */
export function logDocument(input: unknown, context: RunContext, refusal: Error | undefined): string {
  const { runId, trigger, upload, requestId, startedAt } = context;
  const text = inputAsText(input);
  return JSON.stringify({
    formatVersion: 1,
    runId,
    trigger,
    upload,
    status: refusal ? 'refused' : 'solved',
    startedAt: new Date(startedAt).toISOString(),
    durationMs: Date.now() - startedAt,
    input: text?.slice(0, INPUT_EXCERPT_LENGTH).toWellFormed() ?? '',
    inputTruncated: text === undefined || text.length > INPUT_EXCERPT_LENGTH,
    error: refusal?.message,
    requestId,
    version: VERSION,
  } satisfies RunLog);
}

/**
 * Returns the input as text, for `log.json`. Of a long input in bytes, only the start may be returned. Returns
 * undefined if the input was left out, is damaged gzip, cannot be decoded, or is nested too deeply for `JSON.stringify`.
 */
export function inputAsText(input: unknown): string | undefined {
  try {
    if (input === undefined) return undefined;
    if (!(input instanceof Uint8Array)) return typeof input === 'string' ? input : stringifyJson(input);
    if (isGzip(input)) return undefined;
    const [firstChunk = ''] = decode(input);
    return firstChunk;
  } catch {
    return undefined;
  }
}

/** Writes the run's one line in the function's log. That log holds none of the input. */
export function logOutcome(
  { runId, status, answers, stored, notStored, error }: Outcome | Skipped,
  { trigger, startedAt }: Pick<RunContext, 'trigger' | 'startedAt'>,
): void {
  const entry = {
    runId,
    trigger,
    status,
    durationMs: Date.now() - startedAt,
    ...(answers && {
      ...(answers.request.count > 1 ? { puzzles: answers.request.count } : { answer: answers.lastAnswer }),
      stored: stored !== undefined,
    }),
    notStored,
    ...(error instanceof InvalidRequest
      ? refusalForLog(error)
      : { error: error?.stack, cause: error?.cause?.toString() }),
  };
  // With Lambda's JSON log format, pass the object itself. Lambda would log a string as one quoted field.
  const line = process.env.AWS_LAMBDA_LOG_FORMAT === 'JSON' ? entry : JSON.stringify(entry);
  console[status === 'failed' ? 'error' : 'info'](line);
}

/** Returns what may be logged of a refusal. Its message and its stack may not, since they quote the input. */
export function refusalForLog({ kind, location, field }: InvalidRequest): object {
  return { error: kind, location, field };
}
