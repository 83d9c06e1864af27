import { InvalidRequest, outOfTime, StorageUnavailable, tooLarge } from '../contract/errors.ts';
import { Reader } from '../request/index.ts';
import { runIdOf } from '../storage/keys.ts';
import { isReplaced, readUpload } from '../storage/storage.ts';
import { solveAll } from './answers.ts';
import { makeRoomFor } from './garbage.ts';
import type { Context, Input, Invocation, Job, Outcome, Upload } from './job.ts';
import { logOutcome } from './log.ts';
import { shouldStore, shouldStoreRefusal, store } from './store.ts';

/** Reads, solves, stores and logs one job, whatever its trigger. It never throws. */
export async function run(job: Job, invocation: Invocation): Promise<Outcome> {
  const context = { startedAt: Date.now(), ...invocation, ...job };
  const { runId, source, startedAt, deadline } = context;
  let outcome: Outcome;
  try {
    if (startedAt > deadline) throw outOfTime();
    outcome = await ('keys' in source ? answerNewest(source, context) : answer(source, context));
  } catch (error) {
    // A failure is not stored, since a retry may still bring the answer.
    outcome = { status: 'failed', runId, error: error as Error };
  }
  logOutcome(outcome, context);
  return outcome;
}

async function answer({ input, sent, refusal }: Input, context: Context): Promise<Outcome> {
  const { runId } = context;
  makeRoomFor(input);
  const reader = new Reader(input, context);
  try {
    if (refusal) throw refusal;
    const request = reader.read();
    const isStored = shouldStore(request, context);
    const solved: Outcome = { status: 'solved', runId, answers: solveAll(request, isStored, context) };
    return isStored ? store(solved, sent, context) : solved;
  } catch (error) {
    if (!(error instanceof InvalidRequest)) throw error;
    const refused: Outcome = { status: 'refused', runId, error };
    return shouldStoreRefusal(reader, context) ? store(refused, sent, context) : refused;
  }
}

/**
 * Downloads an upload and answers it. If a newer upload has replaced it by then, this run may have overwritten the newer
 * answer, so it starts again. A run that dies before this check is redelivered, and reads the newest upload then.
 */
async function answerNewest({ bucket, keys }: Upload, context: Context): Promise<Outcome> {
  const { deadline, limits } = context;
  let lateWriteMayLand = false;
  for (;;) {
    const upload = await readUpload(bucket, keys, deadline);
    const refusal = upload.bytes ? undefined : tooLarge('the input', limits.bytes, limits.remedy);
    const input = { input: upload.bytes, sent: upload.bytes, refusal };
    const outcome = await answer(input, { ...context, runId: runIdOf(upload.key) });
    if (outcome.status === 'failed') return outcome;
    if (!(await isReplaced(upload, deadline))) {
      // Fail, so that SQS redelivers the event once any late write has landed.
      if (lateWriteMayLand)
        throw new StorageUnavailable('a write for an older upload may still land; it will be redone');
      return outcome;
    }
    // That answer is stale. If a write of it was retried, the attempt that was given up could still overwrite the next one.
    lateWriteMayLand ||= outcome.written?.wasRetried ?? false;
  }
}
