import { StorageUnavailable, tooLarge } from '../contract/errors.ts';
import type { Limits } from '../contract/limits.ts';
import { runIdOf } from '../storage/keys.ts';
import type { Storage } from '../storage/storage.ts';
import { type Inline, inline, type Outcome, type Refused, refused, type Upload } from './job.ts';

/**
 * Downloads an upload and gives it to `answer`. If a newer upload has replaced it by then, this run may have overwritten
 * the newer answer, so it starts again. A run that dies before this check is redelivered, and reads the newest upload then.
 */
export async function withNewestUpload(
  { bucket, keys }: Upload,
  storage: Storage,
  limits: Limits,
  answer: (runId: string, source: Inline | Refused) => Promise<Outcome>,
): Promise<Outcome> {
  for (let lateWriteMayLand = false; ; lateWriteMayLand = storage.hasRetriedWrite) {
    const upload = await storage.readUpload(bucket, keys, limits.bytes);
    const source = upload.bytes ? inline(upload.bytes) : refused(tooLarge('the input', limits.bytes));
    const outcome = await answer(runIdOf(upload.key), source);
    if (outcome.status === 'unstored') return outcome;
    if (await storage.isReplaced(upload)) continue;
    // Fail, so that SQS redelivers the event once any late write has landed.
    if (lateWriteMayLand) throw new StorageUnavailable('a write for an older upload may still land; it will be redone');
    return outcome;
  }
}
