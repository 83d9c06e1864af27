import { type InvalidRequest, invalid } from '../contract/errors.ts';
import { EVENT_LIMITS, MAX_ENVELOPES } from '../contract/limits.ts';
import { runIdSchema } from '../contract/schemas.ts';
import { check, holdsNoPuzzle, mergeSettings } from '../request/index.ts';
import type { Input, Job } from '../run/job.ts';
import { isIgnored, keyError, runIdOf } from '../storage/keys.ts';
import { asObject } from '../util/json-object.ts';
import { parseJson } from '../util/json-text.ts';
import { quote } from '../util/text.ts';
import { type MessagePayload, type Payload, payloadsOf, type UploadPayload } from './sources.ts';

// An envelope is an event that holds other payloads. They can be nested, such as S3 inside SNS inside SQS. This file
// opens each in turn, down to the requests.

const UNKNOWN_PAYLOAD =
  'the payload holds no puzzle, and is no event that this function serves; send one such as {"W": 9, "H": 10, "seed": 86}';
const TOO_DEEP = `envelopes are nested too deeply; the limit is ${MAX_ENVELOPES}`;
const ONE_NAME_FOR_SEVERAL = 'runId names one run, but the message holds several; name each of them';

/** A job whose input may yet turn out to be an envelope. */
type Message = Job<Input>;

/** Whether a job holds its input, as opposed to naming an upload. */
export function hasInput(job: Job): job is Job<Input> {
  return 'input' in job.source;
}

/**
 * Returns a job for each request in a payload. An ignored event gives none. A payload that is not an envelope gives one
 * job, whose trigger is `invoke`.
 */
export function jobsIn(payload: unknown, runId: string): Job[] {
  // The payload is not parsed here, so a direct invoke with a string is never taken for an envelope.
  const source = { input: payload };
  return open({ runId, trigger: 'invoke', source, limits: EVENT_LIMITS, storeByDefault: true, keepByDefault: true }, 0);
}

/**
 * Returns the jobs in a message, opening it if it is an envelope. `depth` is the number of envelopes already opened.
 */
function open(message: Message, depth: number): Job[] {
  const { runId, source } = message;
  const payloads = payloadsOf(asObject(source.input));
  if (!payloads) return holdsNoPuzzle(source.input) ? [refused(message, UNKNOWN_PAYLOAD)] : [message];

  const unsupported = payloads.find(({ kind }) => kind === 'unsupported');
  if (unsupported) return jobsInPayload(unsupported, message, depth);
  // Drop the input of an envelope that stays closed, since what it holds may say not to store.
  if (depth === MAX_ENVELOPES) return [refused({ ...message, source: { input: undefined } }, TOO_DEEP)];
  if (payloads.length === 1) return jobsInPayload(payloads[0] as Payload, message, depth);
  const envelope = message.settings?.runId ? refused(message, ONE_NAME_FOR_SEVERAL, 'runId') : message;
  return payloads.flatMap((payload, index) =>
    jobsInPayload(payload, { ...envelope, runId: `${runId}-${index}` }, depth),
  );
}

function jobsInPayload(payload: Payload, envelope: Message, depth: number): Job[] {
  if (payload.kind === 'unsupported') return [refused(envelope, `this function does not serve ${payload.what}`)];
  if (payload.kind === 'upload') return uploadJobs(payload, { ...envelope, trigger: 's3' });
  return open(messageOf(payload, envelope), depth + 1);
}

/**
 * Returns the message in an envelope. If it has no usable id, it takes the envelope's. An unusable id or setting
 * refuses the message, and every message inside it, each of which may still say not to store.
 */
function messageOf({ trigger, id, settings: given, content }: MessagePayload, envelope: Message): Message {
  const settings = mergeSettings({}, envelope.settings ?? {});
  let { refusal } = envelope.source;
  function attempt<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      refusal ??= error as InvalidRequest;
      return undefined;
    }
  }
  const usableId = id === undefined ? undefined : attempt(() => check(runIdSchema, id, 'id'));
  attempt(() => mergeSettings(settings, given));
  const source = { input: parsed(content), inputForLog: content, refusal };
  return { ...envelope, runId: settings.runId ?? usableId ?? envelope.runId, trigger, settings, source };
}

function uploadJobs({ bucket, key, version, sequencer }: UploadPayload, envelope: Message): Job[] {
  if (typeof bucket !== 'string' || typeof key !== 'string')
    return [refused(envelope, 'the S3 event names no bucket or no key')];
  if (isIgnored(key)) return [];
  const error = keyError(key);
  if (error) return [refused(envelope, `the key ${quote(key)} ${error}`)];
  // An upload is named by its key, whatever the message that brings its event is called.
  return [{ ...envelope, runId: runIdOf(key), settings: undefined, source: { bucket, key, version, sequencer } }];
}

function refused(message: Message, cause: string, field?: string): Message {
  return { ...message, source: { ...message.source, refusal: invalid('event', cause, undefined, field) } };
}

/**
 * Parses a message's text if it is a JSON object, which may be another envelope. Any other content is returned as it
 * is, for the reader.
 */
function parsed(content: unknown): unknown {
  const json = typeof content === 'string' && /^\s*\{/.test(content) ? parseJson(content) : undefined;
  return json && !json.error ? json.value : content;
}
