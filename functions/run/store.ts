import { InvalidRequest, StorageUnavailable, toProblem } from '../contract/errors.ts';
import { refusalCsv } from '../reply/csv.ts';
import type { Reader, SolveRequest } from '../request/index.ts';
import { bucketName, writeRun } from '../storage/storage.ts';
import type { Outcome, PendingRun, RunContext } from './job.ts';
import { logDocument } from './log.ts';

// This file decides whether a run is stored, and what its objects hold.

export function shouldStore(request: SolveRequest, context: RunContext): boolean {
  const asked = request.settings.store;
  if (asked && !bucketName())
    throw new InvalidRequest('store is true, but storage is off in this deployment', { field: 'store' });
  return (asked ?? context.storeByDefault ?? false) && bucketName() !== '';
}

export function shouldStoreRefusal(reader: Reader, { storeByDefault = false }: RunContext): boolean {
  return storeByDefault && bucketName() !== '' && reader.settings.store !== false;
}

/** Stores the answers or the refusal, if the run is to be stored. If that fails, the outcome becomes a failure. */
export async function store(
  { outcome, isToBeStored, inputForLog }: PendingRun,
  context: RunContext,
  { mayOverwrite } = { mayOverwrite: true },
): Promise<Outcome> {
  if (!isToBeStored) return outcome;
  const { runId, answers, error: refusal } = outcome;
  const objects = {
    log: logDocument(inputForLog, context, refusal),
    // On a refusal, overwrite `answer.csv` too, so that it does not keep an earlier upload's answers. Our role cannot
    // delete it.
    csv: refusal && context.storeCsv ? refusalCsv(refusal) : answers?.csv,
    // Remove the reply's final line end, which the stored JSON does not have.
    answer: answers ? answers.json.slice(0, -1) : JSON.stringify(toProblem(refusal, runId)),
  };
  try {
    const written = await writeRun(runId, objects, mayOverwrite, context.deadline);
    return written
      ? { ...outcome, written }
      : { ...outcome, skipReason: 'the upload is gone, and the answer that was there may be to a newer one' };
  } catch (failure) {
    if (!refusal) return { status: 'failed', runId, answers, error: failure as Error };
    const { cause = failure } = failure as Error;
    const error = new StorageUnavailable(`${refusal.message}; and this refusal was not stored`, { cause });
    return { status: 'failed', runId, error };
  }
}
