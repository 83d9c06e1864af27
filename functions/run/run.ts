import { withDeadline } from '../contract/deadline.ts';
import { InvalidRequest } from '../contract/errors.ts';
import { Reader } from '../request/index.ts';
import { solveAll } from './answers.ts';
import { makeRoomFor } from './garbage.ts';
import type { Input, Invocation, Job, Outcome, PendingRun, RunContext } from './job.ts';
import { logOutcome } from './log.ts';
import { shouldStore, shouldStoreRefusal, store } from './store.ts';
import { answerUpload } from './upload.ts';

/** Reads, solves, stores and logs one job, whatever its trigger. It never throws. */
export async function run(job: Job, invocation: Invocation): Promise<Outcome> {
  const context = { startedAt: Date.now(), ...invocation, ...job };
  const { runId, source } = context;
  let outcome: Outcome;
  try {
    outcome = await ('keys' in source
      ? answerUpload(source, context, readAndSolve)
      : store(readAndSolve(source, context), context));
  } catch (error) {
    // A failure is not stored, since a retry may still bring the answer.
    outcome = { status: 'failed', runId, error: error as Error };
  }
  logOutcome(outcome, context);
  return outcome;
}

function readAndSolve({ input, rawInput, refusal }: Input, context: RunContext): PendingRun {
  const { runId, deadline } = context;
  const reader = new Reader(input, { ...context, onInput: makeRoomFor });
  const inputForLog = (): unknown =>
    reader.mayHideSettings ? undefined : rawInput instanceof Uint8Array ? reader.input : rawInput;
  return withDeadline(deadline, () => {
    try {
      if (refusal) throw refusal;
      const request = reader.read();
      const isToBeStored = shouldStore(request, context);
      const answers = solveAll(request, isToBeStored, context);
      return { outcome: { status: 'solved', runId, answers }, isToBeStored, inputForLog: inputForLog() };
    } catch (error) {
      if (!(error instanceof InvalidRequest)) throw error;
      return {
        outcome: { status: 'refused', runId, error },
        isToBeStored: shouldStoreRefusal(reader, context),
        inputForLog: inputForLog(),
      };
    }
  });
}
