import { InvalidRequest, outOfTime, replyTooLarge, StorageUnavailable, toProblem } from '../contract/errors.ts';
import { MAX_LISTED_TOLLS } from '../contract/limits.ts';
import { type Answer, replyDocument, type Solved } from '../reply/answers.ts';
import { FORMATS } from '../reply/formats.ts';
import { mergeStore } from '../request/check.ts';
import { readRequest, type SolveRequest } from '../request/request.ts';
import { toResult } from '../solver/solve.ts';
import { Storage } from '../storage/storage.ts';
import type { Invocation } from './invocation.ts';
import type { Inline, Job, Outcome, Refused, RunOptions } from './job.ts';
import { type Attempt, logDocument, logOutcome } from './log.ts';
import { Turn } from './turns.ts';
import { withNewestUpload } from './upload.ts';

interface Context extends Attempt {
  readonly options: RunOptions;
  readonly storage: Storage;
  readonly turn: Turn;
}

/** More than a call may hold, so only an event's batch is ever cut short. */
const PUZZLES_PER_DEADLINE_CHECK = 1024;

/** Runs one job, whatever its trigger, and logs the outcome. It never throws. */
export async function run(
  { runId, trigger, source }: Job,
  options: RunOptions,
  invocation: Invocation,
): Promise<Outcome> {
  const storage = new Storage(invocation.deadline);
  const turn = new Turn();
  // An upload has no way to ask for its columns, so it always keeps them.
  const keepColumns = source.kind === 'upload' || options.keepColumns;
  const context = { trigger, invocation, storage, turn, startedAt: Date.now(), options: { ...options, keepColumns } };
  const running =
    source.kind === 'upload'
      ? withNewestUpload(source, storage, options.limits, (id, upload) => readSolveAndStore(id, upload, context))
      : readSolveAndStore(runId, source, context);
  // A fault is not stored, since a retry may still bring the answer.
  const outcome = await running.catch((error: Error): Outcome => ({ status: 'failed', runId, error }));
  turn.end();
  logOutcome(context, outcome);
  return outcome;
}

async function readSolveAndStore(runId: string, source: Inline | Refused, context: Context): Promise<Outcome> {
  const { options, storage, turn, invocation } = context;
  try {
    // 1. Read
    if (source.kind === 'refused') throw source.refusal;
    const request = readRequest(source.input, options);
    const shouldStore = decideStore(request, context);
    if (options.format) FORMATS[options.format].writer(request);

    // 2. Solve
    await turn.waitIfLarge(request);
    const solved = { runId, request, answers: solveAll(request, invocation) };
    checkReplySize(solved, options);

    // 3. Store
    if (!shouldStore) return { status: 'solved', ...solved, stored: undefined };
    return await storage
      .writeRun(runId, JSON.stringify(replyDocument(solved)), logDocument(context, runId, source.sent))
      .then(
        (stored) => ({ status: 'solved', ...solved, stored }),
        (error: Error) => ({ status: 'unstored', ...solved, error }),
      );
  } catch (error) {
    if (!(error instanceof InvalidRequest)) throw error;
    if (options.storeByDefault && storage.isOn) await storeRefusal(runId, source.sent, error, context);
    return { status: 'refused', runId, error };
  }
}

function solveAll({ items }: SolveRequest, { deadline }: Invocation): Answer[] {
  return items.map(({ puzzle, row }, index) => {
    if ((index + 1) % PUZZLES_PER_DEADLINE_CHECK === 0 && Date.now() > deadline) throw outOfTime();
    return { puzzle, row, result: toResult(puzzle) };
  });
}

function decideStore(request: SolveRequest, { options, storage }: Context): boolean {
  const store = mergeStore(request.store, options.store);
  if (store && !storage.isOn) {
    throw new InvalidRequest('store is true, but storage is off in this deployment', { field: 'store' });
  }
  return store ?? (options.storeByDefault && storage.isOn);
}

/** Routes can be too large only in a batch that lists most of the allowed tolls, and turns at nearly every one. */
function checkReplySize(solved: Solved, { limits: { replyBytes } }: RunOptions): void {
  if (replyBytes === undefined || solved.request.listedTolls <= MAX_LISTED_TOLLS / 2) return;
  if (JSON.stringify(replyDocument(solved)).length > replyBytes) throw replyTooLarge('the routes');
}

async function storeRefusal(runId: string, sent: unknown, error: InvalidRequest, context: Context): Promise<void> {
  const problem = JSON.stringify(toProblem(error, runId));
  await context.storage.writeRun(runId, problem, logDocument(context, runId, sent, error)).catch((fault: Error) => {
    throw new StorageUnavailable(`${error.message}; and this refusal was not stored`, { cause: fault.cause ?? fault });
  });
}
