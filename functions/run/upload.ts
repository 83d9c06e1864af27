import { StorageUnavailable, tooLarge } from '../contract/errors.ts';
import { runIdOf } from '../storage/keys.ts';
import { checkUpload, readUpload } from '../storage/storage.ts';
import type { Input, Outcome, PendingRun, RunContext, Upload } from './job.ts';
import { store } from './store.ts';

// If one key is uploaded several times, the stored answer must be for the newest upload. So a run checks that its
// upload is unchanged, both before and after it stores the answer. If the run dies before the second check, SQS
// delivers the event again, and the new run reads the newest upload.
//
// Two races remain, and either can leave an old answer in place:
// - If the upload is deleted while an older run is writing, that run cannot see that a newer run finished first.
// - A write that stalled and was abandoned can still reach S3, even after the event has been delivered again.

/** Answers an upload, and starts again whenever a newer upload has replaced it. */
export async function answerUpload(
  { bucket, keys }: Upload,
  jobContext: RunContext,
  readAndSolve: (input: Input, context: RunContext) => PendingRun,
): Promise<Outcome> {
  const { deadline, limits } = jobContext;
  let staleWriteMayLand = false;
  for (;;) {
    const upload = await readUpload(bucket, keys, deadline);
    const context = { ...jobContext, runId: runIdOf(upload.key) };
    const refusal = upload.bytes ? undefined : tooLarge('the input', limits.bytes, limits.advice);
    const pending = readAndSolve({ input: upload.bytes, rawInput: upload.bytes, refusal }, context);

    const state = await checkUpload(upload, deadline);
    if (state === 'replaced') continue;
    // If the upload is gone, do not overwrite the results. They may belong to a newer upload that was then deleted.
    const outcome = await store(pending, context, { mayOverwrite: state === 'same' });
    if (outcome.status === 'failed') return outcome;

    if (pending.isToBeStored && (await checkUpload(upload, deadline)) === 'replaced') {
      // The answer just stored is for the replaced upload. If a write took several attempts, an abandoned attempt may
      // still reach S3, and overwrite the newer answer.
      staleWriteMayLand ||= outcome.written?.wasRetried ?? false;
      continue;
    }
    // Fail on purpose. SQS delivers the event again later, and the new run overwrites any stale write that has landed.
    if (staleWriteMayLand)
      throw new StorageUnavailable('a write for an older upload may still land; it will be redone');
    return outcome;
  }
}
