import { InvalidRequest } from '../contract/errors.ts';
import { EVENT_LIMITS, MAX_ENVELOPES } from '../contract/limits.ts';
import { holdsNoPuzzle, parseJson } from '../request/index.ts';
import type { Input, Job } from '../run/job.ts';
import { isIgnored, keyError, runIdOf } from '../storage/keys.ts';
import { asObject } from '../util/json-object.ts';
import { quote } from '../util/text.ts';
import { type Payload, payloadsOf } from './sources.ts';

// An envelope is an event that holds other payloads. They can be nested, such as S3 inside SNS inside SQS. This file
// opens each in turn, down to the requests.

/**
 * Use a message's id as the runId only if it matches this. The sender controls the id, and it becomes part of an S3
 * key.
 */
const SAFE_ID = /^[\w-]{1,128}$/;

const UNKNOWN_PAYLOAD =
  'the payload holds no puzzle, and is no event that this function serves; send one such as {"W": 9, "H": 10, "seed": 86}';

/** A job whose input may yet turn out to be an envelope. */
type Message = Job & { readonly source: Input };

/**
 * Returns a job for each request in a payload. An ignored event gives none. A payload that is not an envelope gives one
 * job, whose trigger is `invoke`.
 */
export function jobsIn(payload: unknown, runId: string): Job[] {
  // The payload is not parsed here, so a direct invoke with a string is never taken for an envelope.
  const source = { input: payload, rawInput: payload };
  return open({ runId, trigger: 'invoke', source, limits: EVENT_LIMITS, storeByDefault: true }, 0);
}

/**
 * Returns the jobs in a message, opening it if it is an envelope. `depth` is the number of envelopes already opened.
 */
function open(message: Message, depth: number): Job[] {
  const { runId, source } = message;
  const payloads = payloadsOf(asObject(source.input));
  if (!payloads) return holdsNoPuzzle(source.input) ? refuse(message, UNKNOWN_PAYLOAD) : [message];

  const unsupported = payloads.find(({ kind }) => kind === 'unsupported');
  if (unsupported) return jobsInPayload(unsupported, message, depth);
  if (depth === MAX_ENVELOPES) return refuse(message, `envelopes are nested too deeply; the limit is ${MAX_ENVELOPES}`);
  return payloads.flatMap((payload, index) =>
    jobsInPayload(payload, { ...message, runId: payloads.length === 1 ? runId : `${runId}-${index}` }, depth),
  );
}

function jobsInPayload(payload: Payload, envelope: Message, depth: number): Job[] {
  if (payload.kind === 'unsupported') return refuse(envelope, `this function does not serve ${payload.what}`);
  if (payload.kind === 'upload') return uploadJobs(payload.bucket, payload.keys, { ...envelope, trigger: 's3' });
  const { id, trigger, content } = payload;
  // A message that has no usable id of its own takes that of its envelope.
  const runId = typeof id === 'string' && SAFE_ID.test(id) ? id : envelope.runId;
  return open({ ...envelope, runId, trigger, source: { input: parsed(content), rawInput: content } }, depth + 1);
}

function uploadJobs(bucket: unknown, spellings: readonly string[], envelope: Message): Job[] {
  const [key] = spellings;
  if (typeof bucket !== 'string' || key === undefined)
    return refuse(envelope, 'the S3 event names no bucket or no key');
  if (isIgnored(key)) return [];
  const error = keyError(key);
  if (error) return refuse(envelope, `the key ${quote(key)} ${error}`);
  const keys = spellings.filter((spelling) => !isIgnored(spelling) && !keyError(spelling));
  // An upload always keeps its columns, since its sender has no way to ask for that.
  return [{ ...envelope, runId: runIdOf(key), source: { bucket, keys }, keepByDefault: true, storeCsv: true }];
}

function refuse(message: Message, cause: string): Job[] {
  return [{ ...message, source: { ...message.source, refusal: new InvalidRequest(cause) } }];
}

/**
 * Parses a message's text if it is a JSON object, which may be another envelope. Any other content is returned as it
 * is, for the reader.
 */
function parsed(content: unknown): unknown {
  const json = typeof content === 'string' && /^\s*\{/.test(content) ? parseJson(content) : undefined;
  return json && !json.error ? json.value : content;
}
