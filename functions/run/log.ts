import type { RunLog } from '../contract/documents.ts';
import { VERSION } from '../contract/version.ts';
import { decode } from '../request/index.ts';
import type { Context, Outcome } from './job.ts';

const INPUT_EXCERPT_LENGTH = 4096;

/** Builds the text of `log.json`. */
export function logDocument(sent: unknown, context: Context, refusal: Error | undefined): string {
  const { runId, trigger, requestId, startedAt } = context;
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
    requestId,
    version: VERSION,
  } satisfies RunLog);
}

/** Undefined for an input that was never read, is binary, or is nested too deeply to write out. */
function asText(sent: unknown): string | undefined {
  try {
    if (!(sent instanceof Uint8Array)) return typeof sent === 'string' ? sent : JSON.stringify(sent);
    const [firstChunk = ''] = decode(sent);
    return firstChunk;
  } catch {
    return undefined;
  }
}

/** Writes the run's one line in the function's log. */
export function logOutcome(outcome: Outcome, { trigger, startedAt }: Pick<Context, 'trigger' | 'startedAt'>): void {
  const { runId, status, answers, written, notStored, error } = outcome;
  const entry = {
    runId,
    trigger,
    status,
    durationMs: Date.now() - startedAt,
    ...(answers && {
      ...(answers.request.isBatch ? { puzzles: answers.request.count } : { answer: answers.lastAnswer }),
      stored: written !== undefined,
      // Their text quotes the input, which is not for this log.
      warnings: answers.request.warnings.count || undefined,
    }),
    notStored,
    error: status === 'failed' ? error?.stack : error?.message,
    cause: error?.cause === undefined ? undefined : String(error.cause),
  };
  // In its JSON log format Lambda serialises an object itself, and would quote a string as one field.
  const line = process.env.AWS_LAMBDA_LOG_FORMAT === 'JSON' ? entry : JSON.stringify(entry);
  console[status === 'failed' ? 'error' : 'info'](line);
}
