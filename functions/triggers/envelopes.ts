import { InvalidRequest } from '../contract/errors.ts';
import { EVENT_LIMITS, MAX_ENVELOPES } from '../contract/limits.ts';
import { check, holdsNoPuzzle, mergeSettings, parseJson, runIdSchema } from '../request/index.ts';
import type { Input, Job } from '../run/job.ts';
import { isIgnored, keyError, runIdOf } from '../storage/keys.ts';
import { asObject } from '../util/json-object.ts';
import { quote } from '../util/text.ts';
import { type MessagePayload, type Payload, payloadsOf, type UploadPayload } from './sources.ts';

// An envelope is an event that holds other payloads. They can be nested, such as S3 inside SNS inside SQS. This file
// opens each in turn, down to the requests.

const UNKNOWN_PAYLOAD =
  'the payload holds no puzzle, and is no event that this function serves; send one such as {"W": 9, "H": 10, "seed": 86}';

/** A job whose input may yet turn out to be an envelope. */
type Message = Job<Input>;

/**
 * Returns a job for each request in a payload. An ignored event gives none. A payload that is not an envelope gives one
 * job, whose trigger is `invoke`.
 */
export function jobsIn(payload: unknown, runId: string): Job[] {
  // The payload is not parsed here, so a direct invoke with a string is never taken for an envelope.
  const source = { input: payload, rawInput: payload };
  return open({ runId, trigger: 'invoke', source, limits: EVENT_LIMITS, storeByDefault: true, keepByDefault: true }, 0);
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
  if (message.settings?.runId && payloads.filter(({ kind }) => kind === 'message').length > 1)
    return refuse(message, 'runId names one run, but the message holds several; name each of them', 'runId');
  return payloads.flatMap((payload, index) =>
    jobsInPayload(payload, { ...message, runId: payloads.length === 1 ? runId : `${runId}-${index}` }, depth),
  );
}

function jobsInPayload(payload: Payload, envelope: Message, depth: number): Job[] {
  if (payload.kind === 'unsupported') return refuse(envelope, `this function does not serve ${payload.what}`);
  if (payload.kind === 'upload') return uploadJobs(payload, { ...envelope, trigger: 's3' });
  const message = messageOf(payload, envelope);
  return message.source.refusal ? [message] : open(message, depth + 1);
}

/** A message that has no id, or an unusable one, takes its envelope's. An unusable id or attribute also refuses it. */
function messageOf({ trigger, id, attribute, content }: MessagePayload, envelope: Message): Message {
  const source = { input: parsed(content), rawInput: content };
  const settings = mergeSettings({}, envelope.settings ?? {});
  let { runId } = envelope;
  try {
    if (id !== undefined) runId = check(runIdSchema, id, 'id');
    mergeSettings(settings, { runId: attribute });
    return { ...envelope, runId, trigger, settings, source };
  } catch (refusal) {
    return { ...envelope, runId, trigger, settings, source: { ...source, refusal: refusal as InvalidRequest } };
  }
}

function uploadJobs({ bucket, key, version, sequencer }: UploadPayload, envelope: Message): Job[] {
  if (typeof bucket !== 'string' || typeof key !== 'string')
    return refuse(envelope, 'the S3 event names no bucket or no key');
  if (isIgnored(key)) return [];
  const error = keyError(key);
  if (error) return refuse(envelope, `the key ${quote(key)} ${error}`);
  // An upload is named by its key, whatever the message that brings its event is called.
  return [{ ...envelope, runId: runIdOf(key), settings: undefined, source: { bucket, key, version, sequencer } }];
}

function refuse(message: Message, cause: string, field?: string): Job[] {
  return [{ ...message, source: { ...message.source, refusal: new InvalidRequest(cause, { kind: 'event', field }) } }];
}

/**
 * Parses a message's text if it is a JSON object, which may be another envelope. Any other content is returned as it
 * is, for the reader.
 */
function parsed(content: unknown): unknown {
  const json = typeof content === 'string' && /^\s*\{/.test(content) ? parseJson(content) : undefined;
  return json && !json.error ? json.value : content;
}
