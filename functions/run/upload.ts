import { StorageUnavailable, tooLarge } from '../contract/errors.ts';
import { runIdOf } from '../storage/keys.ts';
import { type Context, type Inline, inline, type Outcome, type Refused, refused, type Upload } from './job.ts';

/**
 * Downloads an upload and gives it to `answer`. If a newer upload has replaced it by then, this run may have overwritten
 * the newer answer, so it starts again. A run that dies before this check is redelivered, and reads the newest upload then.
 */
export async function withNewestUpload(
  { bucket, keys }: Upload,
  context: Context,
  answer: (runId: string, source: Inline | Refused, context: Context) => Promise<Outcome>,
): Promise<Outcome> {
  const { storage, options } = context;
  const { limits } = options;
  let lateWriteMayLand = false;
  for (;;) {
    const upload = await storage.readUpload(bucket, keys, limits.bytes);
    const source = upload.bytes ? inline(upload.bytes) : refused(tooLarge('the input', limits.bytes, limits.remedy));
    const outcome = await answer(runIdOf(upload.key), source, context);
    if (outcome.status === 'unstored' || outcome.status === 'failed') return outcome;
    if (!(await storage.isReplaced(upload))) {
      // Fail, so that SQS redelivers the event once any late write has landed.
      if (lateWriteMayLand)
        throw new StorageUnavailable('a write for an older upload may still land; it will be redone');
      return outcome;
    }
    // That answer is stale. If a write of it was retried, the attempt that was given up could still overwrite the next one.
    lateWriteMayLand ||= outcome.written?.wasRetried ?? false;
  }
}
