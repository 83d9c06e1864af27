import { INPUTS_PREFIX } from '../contract/constants.ts';
import { withDeadline } from '../contract/deadline.ts';
import { InvalidRequest, invalid, RunIdConflict } from '../contract/errors.ts';
import { Reader } from '../request/index.ts';
import { solveAll } from './answers.ts';
import { makeRoomFor } from './garbage.ts';
import type { Input, Invocation, Job, Outcome, PendingRun, RunContext, Skipped } from './job.ts';
import { logOutcome } from './log.ts';
import { shouldStore, shouldStoreRefusal, store } from './store.ts';
import { answerUpload } from './upload.ts';

/** Reads, solves, stores and logs one job, whatever its trigger. It never throws. */
export function run(job: Job<Input>, invocation: Invocation): Promise<Outcome>;
export function run(job: Job, invocation: Invocation): Promise<Outcome | Skipped>;
export async function run(job: Job, invocation: Invocation): Promise<Outcome | Skipped> {
  const context = { startedAt: Date.now(), ...invocation, ...job };
  const { runId, source } = context;
  let outcome: Outcome | Skipped;
  try {
    outcome = await ('key' in source
      ? answerUpload(source, context, readAndSolve)
      : store(readAndSolve(source, context), context));
  } catch (error) {
    outcome = { status: error instanceof RunIdConflict ? 'refused' : 'failed', runId, error: error as Error };
  }
  logOutcome(outcome, context);
  return outcome;
}

function readAndSolve({ input, inputForLog, refusal }: Input, context: RunContext): PendingRun {
  const reader = new Reader(input, { ...context, onInput: makeRoomFor });
  // An upload is always named by its key, so that its content cannot steer a write into another folder.
  const runId = (): string => (context.upload ? context.runId : (reader.settings.runId ?? context.runId));

  function pending(outcome: Outcome, isToBeStored: boolean): PendingRun {
    return { outcome, isToBeStored, inputForLog: reader.mayHideSettings ? undefined : (inputForLog ?? reader.input) };
  }

  function solve(): PendingRun {
    // Read even an input that is already refused, since its settings say where to store the refusal, and whether to.
    const request = reader.read();
    if (refusal) throw refusal;
    if (context.upload && (request.settings.runId ?? context.runId) !== context.runId) throw misnamedUpload();
    const isToBeStored = shouldStore(request, context);
    const answers = solveAll(request, isToBeStored, { ...context, runId: runId() });
    return pending({ status: 'solved', runId: runId(), answers }, isToBeStored);
  }

  try {
    return withDeadline(context.deadline, solve);
  } catch (error) {
    // A failure is not stored, since a retry may still bring the answer.
    if (!(error instanceof InvalidRequest))
      return pending({ status: 'failed', runId: runId(), error: error as Error }, false);
    const outcome = { status: 'refused', runId: runId(), error: refusal ?? error } as const;
    return pending(outcome, shouldStoreRefusal(reader.settings, context));
  }
}

function misnamedUpload(): InvalidRequest {
  const advice = `leave runId out, or upload the file as ${INPUTS_PREFIX}<runId>`;
  return invalid('value', "runId differs from the upload's name", advice, 'runId');
}
