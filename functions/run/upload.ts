import { StorageUnavailable, tooLarge } from '../contract/errors.ts';
import { runIdOf } from '../storage/keys.ts';
import { checkUpload, readUpload } from '../storage/storage.ts';
import type { Input, Outcome, PendingRun, RunContext, Upload } from './job.ts';
import { store } from './store.ts';

// If one key is uploaded several times, the newest upload must win. So a run checks that its upload is unchanged before it
// stores, and again afterwards. If a run dies before that check, SQS delivers its event again, and it reads the newest upload.
//
// Two races remain. If the upload is deleted while an older run is writing, that run cannot see that a newer one finished
// first. And a write that stalled and was given up can still land after the event has been delivered again.

/** Answers an upload, and starts again whenever a newer one has replaced it. */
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
      // If a write of this stale answer took several attempts, one of them may still be on its way.
      staleWriteMayLand ||= outcome.written?.wasRetried ?? false;
      continue;
    }
    // Fail, so that SQS delivers the event again once that write has had time to land.
    if (staleWriteMayLand)
      throw new StorageUnavailable('a write for an older upload may still land; it will be redone');
    return outcome;
  }
}
