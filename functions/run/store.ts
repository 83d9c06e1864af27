import { InvalidRequest, StorageUnavailable, toProblem } from '../contract/errors.ts';
import { replyDocument, type Solved, write } from '../reply/answers.ts';
import { ownTableWriter, refusalTable } from '../reply/csv.ts';
import type { Summary } from '../request/request.ts';
import { forbidsStoring } from '../request/store-flag.ts';
import { mergeStore } from '../request/values/check.ts';
import type { Context, Inline, Outcome, Refused } from './job.ts';
import { logDocument } from './log.ts';

// Whether a run is stored, and as what.

export function checkCanStore(request: Summary, { options, storage }: Context): void {
  if (!mergeStore(request.store, options.store) || storage.isOn) return;
  throw new InvalidRequest('store is true, but storage is off in this deployment', { field: 'store' });
}

export async function storeAnswers(solved: Solved, { sent }: Inline | Refused, context: Context): Promise<Outcome> {
  const { runId, request } = solved;
  const { options, storage } = context;
  const isWanted = request.store ?? options.store ?? options.storeByDefault;
  if (!isWanted || !storage.isOn) return { status: 'solved', ...solved, written: undefined };
  const table = context.isUpload ? write(ownTableWriter(request), solved.answers) : undefined;
  const objects = { log: logDocument(context, runId, sent), table, answer: JSON.stringify(replyDocument(solved)) };
  try {
    return { status: 'solved', ...solved, written: await storage.writeRun(runId, objects) };
  } catch (error) {
    return { status: 'unstored', ...solved, error: error as Error };
  }
}

export async function storeRefusal(
  runId: string,
  error: InvalidRequest,
  { sent }: Inline | Refused,
  context: Context,
): Promise<Outcome> {
  const { options, storage } = context;
  const isWanted = options.storeByDefault && storage.isOn && !forbidsStoring(sent);
  if (!isWanted) return { status: 'refused', runId, error, written: undefined };
  // The function cannot delete, so this replaces the answers to any earlier upload.
  const table = context.isUpload ? refusalTable(error.message) : undefined;
  const objects = {
    log: logDocument(context, runId, sent, error),
    table,
    answer: JSON.stringify(toProblem(error, runId)),
  };
  try {
    return { status: 'refused', runId, error, written: await storage.writeRun(runId, objects) };
  } catch (fault) {
    const cause = (fault as Error).cause ?? fault;
    return {
      status: 'failed',
      runId,
      error: new StorageUnavailable(`${error.message}; and this refusal was not stored`, { cause }),
    };
  }
}
