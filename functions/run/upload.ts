import { InvalidRequest, StorageUnavailable, tooLarge } from '../contract/errors.ts';
import { OBJECT_NAMES } from '../storage/keys.ts';
import { type Label, readLabel } from '../storage/label.ts';
import { writeResult } from '../storage/results.ts';
import { bucketName, get, head, placeOf } from '../storage/storage.ts';
import { digestOfUpload } from './digest.ts';
import type { Input, Outcome, PendingRun, RunContext, Skipped, Upload } from './job.ts';
import { bodiesOf } from './store.ts';

// If one key is uploaded several times, the stored result must be for the newest upload. So a run:
// 1. replaces an object only after it has seen that its upload is still the newest;
// 2. looks at the upload once more after its writes, and starts again unless it is the same;
// 3. fails if it abandoned an attempt to replace an object, so that its event is delivered again after that has landed.
// Rules 2 and 3 are needed because an ETag depends only on an object's bytes. After the uploads A, B and A again, a late
// write for B still meets its condition.

/** A run starts at most this many times. It then fails, and is delivered again. */
const MAX_STARTS = 5;

/** Answers the newest upload to a key. */
export async function answerUpload(
  upload: Upload,
  jobContext: RunContext,
  readAndSolve: (input: Input, context: RunContext) => PendingRun,
): Promise<Outcome | Skipped> {
  const { runId, deadline, limits } = jobContext;
  const { sequencer } = upload;
  let { version } = upload;
  let wasAbandoned = false;

  /** Returns undefined if the upload was replaced or deleted meanwhile. */
  async function start(): Promise<Outcome | Skipped | undefined> {
    const found = await get(upload, limits.bytes, deadline);
    if (found.isMissing) {
      // Fail, so that the event is retried. A new versioned bucket can hide an object for some minutes.
      if (!(await wasAnswered({ ...upload, version }, jobContext)))
        throw new StorageUnavailable('the upload was not read: it is gone, or the function may not read it', found);
      // Look twice, since a stray 403 looks like a deletion.
      const { isMissing } = await head(upload, deadline);
      return isMissing ? { status: 'skipped', runId, notStored: 'the upload is gone, and was answered' } : undefined;
    }
    const { etag, versionId, bytes } = found;
    version = { etag, versionId };
    const context = { ...jobContext, upload: version };
    const refusal = bytes ? undefined : tooLarge('the input', limits.bytes, limits.advice);
    const pending = readAndSolve({ input: bytes, refusal }, context);
    if (pending.outcome.status === 'failed') return pending.outcome;
    const toStore = pending.isToBeStored ? pending : await noticeOverOlderResult(context);
    if (!toStore) return pending.outcome;

    const status = toStore.outcome.error ? 'refused' : 'solved';
    const label: Label = { status, origin: 'upload', digest: digestOfUpload(version), ...(sequencer && { sequencer }) };
    const mayReplace = (): Promise<boolean> => isNewest(upload, label, deadline);
    const stored = await writeResult(
      { runId, label, bodies: bodiesOf(toStore, context) },
      { deadline, mayReplace, onAbandoned: () => (wasAbandoned = true) },
    );
    if (!stored || !(await isNewest(upload, label, deadline))) return undefined;
    return pending.isToBeStored ? { ...pending.outcome, stored } : pending.outcome;
  }

  for (let starts = 0; starts < MAX_STARTS; starts++) {
    const outcome = await start();
    if (outcome && wasAbandoned) throw new StorageUnavailable('an abandoned write may still land; it will be redone');
    if (outcome) return outcome;
  }
  throw new StorageUnavailable('the upload keeps changing');
}

async function isNewest(upload: Upload, { digest }: Label, deadline: number): Promise<boolean> {
  const newest = await head(upload, deadline);
  return !newest.isMissing && digestOfUpload(newest) === digest;
}

/**
 * An upload that says `"store": false` must not leave an older result in place, and the function may not delete one. So
 * this returns a notice to store over it, or undefined if the key has no result.
 */
async function noticeOverOlderResult({ runId, deadline }: RunContext): Promise<PendingRun | undefined> {
  if (!bucketName()) return undefined;
  // Look at two objects, since a stray 403 looks like a missing one.
  for (const name of ['log.json', 'answer.json'] as const) {
    if ((await head(placeOf(runId, name), deadline)).isMissing) continue;
    const error = new InvalidRequest('the newest upload says "store": false, so its result is not stored');
    return { outcome: { status: 'refused', runId, error }, isToBeStored: true, inputForLog: undefined };
  }
  return undefined;
}

/** Whether all of a key's objects hold the answer to this upload, or to a later one. */
async function wasAnswered({ version, sequencer }: Upload, { runId, deadline }: RunContext): Promise<boolean> {
  if (!bucketName()) return false;
  const labels = [];
  for (const name of OBJECT_NAMES) labels.push(await readLabel(placeOf(runId, name), deadline));
  const last = labels.at(-1);
  if (!last || !labels.every((label) => label?.status === 'solved' && label.digest === last.digest)) return false;
  if (version && last.digest === digestOfUpload(version)) return true;
  // AWS's guides disagree on how to compare sequencers of different lengths, so compare only those of one length.
  return sequencer !== undefined && last.sequencer?.length === sequencer.length && last.sequencer >= sequencer;
}
