import type { RunLog } from '../contract/documents.ts';
import type { ObjectName } from './keys.ts';
import type { S3Object } from './s3.ts';
import { get, head, type Place, placeOf } from './storage.ts';

/** The most bytes to read of an object that has no label. No message's answers are larger. */
const MAX_UNLABELLED_BYTES = 64 * 1024 * 1024;

/** A label says whose result an object is. It is the object's metadata in S3, so it holds none of the input. */
export type Label = {
  readonly status: RunLog['status'];
  /** `request` stands for a message or a call. */
  readonly origin: 'request' | 'upload';
  /** Identifies what was sent: the hash of a request, or the ETag and version id of an upload. */
  readonly digest: string;
  /** For an upload, the position of its event among the events of that key. The upload that was read may be newer. */
  readonly sequencer?: string;
};

/** An object that a run is about to write. */
export interface RunObject {
  readonly runId: string;
  readonly name: ObjectName;
  readonly body: Buffer | string;
  readonly label: Label;
}

/** Returns a stored object's label. Returns undefined if the object is missing, or was stored without one. */
export async function readLabel(place: Place, deadline: number): Promise<Label | undefined> {
  const found = await head(place, deadline);
  return found.isMissing ? undefined : labelOf(found);
}

/** Returns the ETag and the label of the object that is in the way of `ours`, or undefined if there is none. */
export async function findRival(ours: RunObject, deadline: number): Promise<(Label & { etag: string }) | undefined> {
  const place = placeOf(ours.runId, ours.name);
  const found = await head(place, deadline);
  if (found.isMissing) return undefined;
  const label = labelOf(found) ?? (await inferLabel(place, ours, deadline));
  return label && { ...label, etag: found.etag };
}

function labelOf({ metadata }: S3Object): Label | undefined {
  return 'digest' in metadata ? (metadata as Label) : undefined;
}

/**
 * Works out the label of an object that an earlier release stored, with no metadata. Its request cannot be hashed, so it
 * gets our digest if its text shows the same request as ours. Returns undefined if the object has gone.
 */
async function inferLabel(
  place: Place,
  { name, body, label }: RunObject,
  deadline: number,
): Promise<Label | undefined> {
  // An upload that got past log.json owns the other objects, which may be too large to read beside its own answers.
  if (label.origin === 'upload' && name !== 'log.json') return { ...label, digest: '' };
  const found = await get(place, MAX_UNLABELLED_BYTES, deadline);
  if (found.isMissing) return undefined;
  const [theirs, ours] = [new TextDecoder().decode(found.bytes), body.toString()];
  if (name === 'log.json') {
    const { status, trigger, input }: RunLog = JSON.parse(theirs);
    if (trigger === 's3') return { status, origin: 'upload', digest: '' };
    return { status, origin: 'request', digest: input === JSON.parse(ours).input ? label.digest : '' };
  }
  // The log has only the start of the input, so compare every puzzle and answer too.
  const status = theirs.includes('"status":') ? 'refused' : 'solved';
  return { status, origin: 'request', digest: numbersIn(theirs) === numbersIn(ours) ? label.digest : '' };
}

function numbersIn(reply: string): string | undefined {
  return reply.match(/"(?:W|H|seed|answer)":\d+/g)?.join();
}
