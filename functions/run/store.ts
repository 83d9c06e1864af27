import { InvalidRequest, StorageUnavailable, toProblem } from '../contract/errors.ts';
import { refusalTable } from '../reply/csv.ts';
import { mergeStore, type SolveRequest } from '../request/index.ts';
import { bucketName, writeRun } from '../storage/storage.ts';
import type { Answers, Context, Outcome } from './job.ts';

// Whether a run is stored, and as what.

export function shouldStore(request: SolveRequest, { store, storeByDefault = false }: Context): boolean {
  const asked = mergeStore(request.store, store);
  const isWanted = asked ?? storeByDefault;
  if (!isWanted || bucketName()) return isWanted;
  if (asked) throw new InvalidRequest('store is true, but storage is off in this deployment', { field: 'store' });
  return false;
}

export function shouldStoreRefusal(request: SolveRequest, { storeByDefault = false }: Context): boolean {
  return storeByDefault && bucketName() !== '' && !request.forbidsStoring();
}

export async function storeAnswers(answers: Answers, log: string, { runId, deadline }: Context): Promise<Outcome> {
  // Unlike a reply, the stored JSON has no line end.
  const objects = { log, table: answers.table, answer: answers.json.slice(0, -1) };
  try {
    return { status: 'solved', runId, answers, written: await writeRun(runId, objects, deadline) };
  } catch (error) {
    return { status: 'failed', runId, answers, error: error as Error };
  }
}

export async function storeRefusal(refusal: InvalidRequest, log: string, context: Context): Promise<Outcome> {
  const { runId, storeTable, deadline } = context;
  // The function cannot delete, so this replaces the answers to any earlier upload.
  const table = storeTable ? refusalTable(refusal.message) : undefined;
  const answer = JSON.stringify(toProblem(refusal, runId));
  try {
    return {
      status: 'refused',
      runId,
      error: refusal,
      written: await writeRun(runId, { log, table, answer }, deadline),
    };
  } catch (failure) {
    const cause = (failure as Error).cause ?? failure;
    const error = new StorageUnavailable(`${refusal.message}; and this refusal was not stored`, { cause });
    return { status: 'failed', runId, error };
  }
}
