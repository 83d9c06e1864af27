import { InvalidRequest, outOfTime, replyTooLarge } from '../contract/errors.ts';
import { MAX_LISTED_TOLLS } from '../contract/limits.ts';
import { type Answer, replyDocument, type Solved } from '../reply/answers.ts';
import { checkFits } from '../reply/formats.ts';
import { readRequest, type SolveRequest } from '../request/request.ts';
import { solvePuzzle } from '../solver/solve.ts';
import { Storage, type Stored } from '../storage/storage.ts';
import type { Invocation } from './invocation.ts';
import type { Context, Inline, Job, Outcome, Refused, RunOptions } from './job.ts';
import { failUnstarted, logOutcome } from './log.ts';
import { checkCanStore, storeAnswers, storeRefusal } from './store.ts';
import { withNewestUpload } from './upload.ts';

/** More than a call may hold, so only an event's batch is ever cut short. */
const PUZZLES_PER_DEADLINE_CHECK = 1024;

/** Runs one job, whatever its trigger, and logs the outcome. It never throws. */
export async function run(
  { runId, trigger, source }: Job,
  options: RunOptions,
  invocation: Invocation,
): Promise<Outcome> {
  const storage = new Storage(invocation.deadline);
  const isUpload = source.kind === 'upload';
  const context = { trigger, invocation, options, storage, isUpload, startedAt: Date.now() };
  const running = isUpload
    ? withNewestUpload(source, context, readSolveAndStore)
    : readSolveAndStore(runId, source, context);
  // A fault is not stored, since a retry may still bring the answer.
  const outcome = await running.catch((error: Error): Outcome => ({ status: 'failed', runId, error }));
  logOutcome(context, outcome);
  return outcome;
}

async function readSolveAndStore(runId: string, source: Inline | Refused, context: Context): Promise<Outcome> {
  await context.options.waitForTurn?.(source.sent);

  const request = read(source, context);
  if (request instanceof InvalidRequest) return storeRefusal(runId, request, source, context);

  const solved = { runId, request, answers: solveAll(request, context.invocation) };
  if (isTooLarge(solved, context.options)) return storeRefusal(runId, replyTooLarge('the routes'), source, context);

  return storeAnswers(solved, source, context);
}

/** The checked request, or the reason to refuse it. */
function read(source: Inline | Refused, context: Context): SolveRequest | InvalidRequest {
  if (source.kind === 'refused') return source.refusal;
  const { limits, keepColumns, format } = context.options;
  try {
    // An upload has no way to ask for its columns, so it always keeps them.
    const request = readRequest(source.input, { limits, keepColumns: context.isUpload || keepColumns });
    checkCanStore(request, context);
    if (format) checkFits(format, request);
    return request;
  } catch (error) {
    if (error instanceof InvalidRequest) return error;
    throw error;
  }
}

function solveAll({ items }: SolveRequest, { deadline }: Invocation): Answer[] {
  return items.map(({ puzzle, row }, index) => {
    if ((index + 1) % PUZZLES_PER_DEADLINE_CHECK === 0 && Date.now() > deadline) throw outOfTime();
    return { puzzle, row, result: solvePuzzle(puzzle) };
  });
}

/** Routes can be too large only in a batch that lists most of the allowed tolls, and turns at nearly every one. */
function isTooLarge(solved: Solved, { limits: { replyBytes } }: RunOptions): boolean {
  if (replyBytes === undefined || solved.request.listedTolls <= MAX_LISTED_TOLLS / 2) return false;
  return JSON.stringify(replyDocument(solved)).length > replyBytes;
}

export interface EventResult {
  readonly runs: { readonly runId: string; readonly stored: Stored | undefined }[];
  /** The first error, if any job was refused or failed. */
  error?: Error;
}

/** Runs the jobs of one event in order, all of them even if one fails. */
export async function runAll(jobs: readonly Job[], options: RunOptions, invocation: Invocation): Promise<EventResult> {
  const result: EventResult = { runs: [] };
  for (const job of jobs) {
    const isLate = Date.now() > invocation.deadline;
    const outcome = isLate ? failUnstarted(job, outOfTime(), invocation) : await run(job, options, invocation);
    if (outcome.status === 'solved') result.runs.push({ runId: outcome.runId, stored: outcome.written?.stored });
    else result.error ??= outcome.error;
  }
  return result;
}
