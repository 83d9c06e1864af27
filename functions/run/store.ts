import { HTTP_STORAGE_VARIABLE } from '../contract/constants.ts';
import { type InvalidRequest, invalid, RunIdConflict, toProblem } from '../contract/errors.ts';
import { refusalCsv } from '../reply/csv.ts';
import type { Settings, SolveRequest } from '../request/index.ts';
import type { Label } from '../storage/label.ts';
import { type RunResult, writeResult } from '../storage/results.ts';
import { bucketName } from '../storage/storage.ts';
import { digestOfRequest, digestOfText } from './digest.ts';
import type { Outcome, PendingRun, RunContext } from './job.ts';
import { inputAsText, logDocument } from './log.ts';

// This file decides whether a run is stored, and what its objects hold.

/** @throws InvalidRequest if the request needs storage, and this deployment does not offer it. */
export function shouldStore({ settings, count }: SolveRequest, { trigger, storeByDefault }: RunContext): boolean {
  if (!(settings.store ?? storeByDefault)) return false;
  if (bucketName()) {
    if (trigger !== 'http' || process.env[HTTP_STORAGE_VARIABLE] !== 'false') return true;
    throw cannotStore(
      'store is true, but this API is public',
      'leave store out, or deploy with publicStorage set to true',
    );
  }
  if (settings.store) throw cannotStore('store is true, but storage is off in this deployment');
  // The function's log holds the answer to a single puzzle.
  if (count === 1) return false;
  throw cannotStore(
    'storage is off in this deployment, so the answers to several puzzles would be lost',
    'send one puzzle in each message, or add "store": false',
  );
}

function cannotStore(summary: string, advice?: string): InvalidRequest {
  return invalid('storage', summary, advice, 'store');
}

/** Only an event's refusal is stored. A caller has the refusal in the reply. */
export function shouldStoreRefusal(settings: Settings, { storeByDefault = false }: RunContext): boolean {
  return storeByDefault && bucketName() !== '' && settings.store !== false;
}

/**
 * Stores the result of a message or a call, if it is to be stored. The first answer under a runId stays, and only an
 * answer may replace a refusal. If S3 fails, the outcome becomes a failure.
 */
export async function store(pending: PendingRun, context: RunContext): Promise<Outcome> {
  const { outcome, isToBeStored, inputForLog } = pending;
  if (!isToBeStored) return outcome;
  const { runId, answers } = outcome;
  const label: Label = answers
    ? { status: 'solved', origin: 'request', digest: digestOfRequest(answers.request) }
    : { status: 'refused', origin: 'request', digest: digestOfText(inputAsText(inputForLog) ?? '') };
  const mayReplace = (rival: Label): boolean => rival.status === 'refused' && label.status === 'solved';
  try {
    const bodies = bodiesOf(pending, context);
    const stored = await writeResult({ runId, label, bodies }, { deadline: context.deadline, mayReplace });
    if (stored) return { ...outcome, stored };
    throw new RunIdConflict('the runId belongs to another request', { advice: 'choose another runId' });
  } catch (error) {
    if (!(error instanceof RunIdConflict)) return { status: 'failed', runId, answers, error: error as Error };
    return { status: 'refused', runId, error: outcome.error ?? error, notStored: 'the runId is taken' };
  }
}

/** Returns the content of each object that a solved or refused run stores. */
export function bodiesOf({ outcome, inputForLog }: PendingRun, context: RunContext): RunResult['bodies'] {
  const { runId, answers, error: refusal } = outcome;
  const { upload } = context;
  return {
    'log.json': logDocument(inputForLog, { ...context, runId }, refusal),
    // On a refusal, replace `answer.csv` too, so that it does not keep an earlier upload's answers.
    'answer.csv': refusal && upload ? refusalCsv(refusal) : answers?.csv,
    // Remove the reply's final line end, which the stored JSON does not have.
    'answer.json': answers ? answers.json.slice(0, -1) : JSON.stringify({ ...toProblem(refusal, runId), upload }),
  };
}
