import type { SQSRecord } from 'aws-lambda';
import { InvalidRequest } from '../contract/errors.ts';
import { MAX_ENVELOPES } from '../contract/limits.ts';
import { holdsNoPuzzle } from '../request/entries/json.ts';
import { parseJson } from '../request/split/json.ts';
import { inline, type Job, refused, type Trigger } from '../run/job.ts';
import { runIdOf } from '../storage/keys.ts';
import { asObject } from '../util/json-object.ts';
import { quote } from '../util/text.ts';
import { type Payload, sqsMessage, unwrapEvent } from './sources.ts';
import { isSkipped, keyError } from './upload-keys.ts';

// Events can be nested, such as S3 inside SNS inside SQS. This opens each envelope in turn, down to the requests.

/** An id inside a message is the sender's text, and it becomes part of an S3 key. */
const SAFE_ID = /^[\w-]{1,128}$/;

const UNKNOWN_PAYLOAD =
  'the payload holds no puzzle, and is no event that this function serves; send one such as {"W": 9, "H": 10, "seed": 86}';

/** A request, or an envelope with more inside. */
export interface Message {
  readonly runId: string;
  readonly trigger: Trigger;
  readonly content: unknown;
}

/** `depth` is the number of envelopes already opened. An event that is ignored gives no job. */
export function jobsIn(message: Message, depth = 0): Job[] {
  const { runId, trigger, content } = message;
  // A string that is invoked directly counts as text, whatever it holds.
  const value = trigger === 'invoke' ? content : parsed(content);
  const unwrapped = unwrapEvent(asObject(value));
  if (unwrapped.kind === 'request') {
    return holdsNoPuzzle(value)
      ? refuse(message, UNKNOWN_PAYLOAD)
      : [{ runId, trigger, source: inline(value, content) }];
  }

  const payloads = unwrapped.payloads.filter(({ kind }) => kind !== 'ignored');
  const unsupported = payloads.find(({ kind }) => kind === 'unsupported');
  if (unsupported) return jobsInPayload(unsupported, message, depth);
  if (depth === MAX_ENVELOPES) return refuse(message, `envelopes are nested too deeply; the limit is ${MAX_ENVELOPES}`);
  return payloads.flatMap((payload, index) =>
    jobsInPayload(payload, { ...message, runId: payloads.length === 1 ? runId : `${runId}-${index}` }, depth),
  );
}

export function jobsInMessage(record: SQSRecord, requestId: string): Job[] {
  return jobsInPayload(sqsMessage(record), { runId: requestId, trigger: 'sqs', content: record }, 0);
}

/** A payload that has no usable id of its own takes that of its envelope. */
function jobsInPayload(payload: Payload, envelope: Message, depth: number): Job[] {
  switch (payload.kind) {
    case 'message': {
      const { id, trigger, content } = payload;
      return jobsIn(
        { runId: typeof id === 'string' && SAFE_ID.test(id) ? id : envelope.runId, trigger, content },
        depth + 1,
      );
    }
    case 'upload':
      return uploadJobs(payload.bucket, payload.keyCandidates, { ...envelope, trigger: 's3' });
    case 'unsupported':
      return refuse(envelope, `this function does not serve ${payload.what}`);
    case 'ignored':
      return [];
  }
}

function uploadJobs(bucket: unknown, keyCandidates: readonly string[], envelope: Message): Job[] {
  const [key] = keyCandidates;
  if (typeof bucket !== 'string' || key === undefined)
    return refuse(envelope, 'the S3 event names no bucket or no key');
  if (isSkipped(key)) return [];
  const fault = keyError(key);
  if (fault) return refuse(envelope, `the key ${quote(key)} ${fault}`);
  const keys = keyCandidates.filter((candidate) => !isSkipped(candidate) && !keyError(candidate));
  return [{ runId: runIdOf(key), trigger: 's3', source: { kind: 'upload', bucket, keys } }];
}

function refuse({ runId, trigger, content }: Message, cause: string): Job[] {
  return [{ runId, trigger, source: refused(new InvalidRequest(cause), content) }];
}

/** Text that is not JSON is not an envelope. It goes to the reader as it is. */
function parsed(content: unknown): unknown {
  const json = typeof content === 'string' && /^\s*\{/.test(content) ? parseJson(content) : undefined;
  return json && 'document' in json ? json.document : content;
}
