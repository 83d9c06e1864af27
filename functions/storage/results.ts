import type { Stored } from '../contract/documents.ts';
import { RunIdConflict, StorageUnavailable } from '../contract/errors.ts';
import { keyOf, OBJECT_NAMES, type ObjectName } from './keys.ts';
import { findRival, type Label, type RunObject } from './label.ts';
import { bucketName, put } from './storage.ts';

// A result belongs to one request. S3's conditional writes keep it so, with no database: an object is written only to a
// free key, or over the very object whose label was just read. log.json goes first, so it acts as the run's lock.

const MAX_TRIES = 4;

export interface RunResult {
  readonly runId: string;
  readonly label: Label;
  readonly bodies: Readonly<Partial<Record<ObjectName, Buffer | string>>>;
}

export interface WriteRules {
  readonly deadline: number;
  /** Whether to replace an object that holds another result of the same origin. */
  readonly mayReplace: (rival: Label) => boolean | Promise<boolean>;
  /** Called if an attempt to replace an object was abandoned. That attempt may still reach S3. */
  readonly onAbandoned?: () => void;
}

/**
 * Writes a run's objects, and leaves alone those that an earlier try at the same request wrote. Returns undefined if it
 * stopped at an object that it may not replace.
 * @throws RunIdConflict if an upload meets the result of a message or a call, or the other way round.
 */
export async function writeResult({ runId, label, bodies }: RunResult, rules: WriteRules): Promise<Stored | undefined> {
  for (const name of OBJECT_NAMES) {
    const body = bodies[name];
    if (body !== undefined && !(await writeObject({ runId, name, body, label }, rules))) return undefined;
  }
  const address = (name: ObjectName): string => `s3://${bucketName()}/${keyOf(runId, name)}`;
  return { answer: address('answer.json'), log: address('log.json') };
}

async function writeObject(ours: RunObject, { deadline, mayReplace, onAbandoned }: WriteRules): Promise<boolean> {
  const { runId, name, body, label } = ours;
  const type = name === 'answer.csv' ? 'text/csv; charset=utf-8' : 'application/json';
  const object = { key: keyOf(runId, name), body, type, metadata: label };
  // Start again whenever another run, or a deletion, gets in between two of these calls.
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    if ((await put(object, deadline)).isWritten) return true;
    const rival = await findRival(ours, deadline);
    if (!rival) continue;
    if (rival.origin !== label.origin) throw otherOrigin(rival);
    if (rival.digest === label.digest && rival.status === label.status) return true;
    if (!(await mayReplace(rival))) return false;
    const { isWritten, wasRetried } = await put({ ...object, replaces: rival.etag }, deadline);
    if (wasRetried) onAbandoned?.();
    if (isWritten) return true;
  }
  throw new StorageUnavailable(`the result was not stored: ${name} keeps changing, or the function may not read it`);
}

function otherOrigin({ origin }: Label): RunIdConflict {
  const owner = origin === 'upload' ? 'an upload' : 'a message or a call';
  return new RunIdConflict(`the runId belongs to ${owner}`, { advice: 'choose another name' });
}
