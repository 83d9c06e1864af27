import { SOLVE_DETAIL_TYPE } from '../contract/constants.ts';
import { InvalidRequest } from '../contract/errors.ts';
import { MAX_ENVELOPES } from '../contract/limits.ts';
import { parseJson } from '../request/json.ts';
import { holdsNoPuzzle } from '../request/request.ts';
import { inline, type Job, refused, type Trigger } from '../run/job.ts';
import { runIdOf } from '../storage/keys.ts';
import { asObject, type JsonObject } from '../util/json-object.ts';
import { show } from '../util/text.ts';
import { faultOfKey, formDecode, isSkipped } from './upload-keys.ts';

/** An id inside a message is the sender's text, and it becomes part of a key. */
const PLAIN_TOKEN = /^[\w-]{1,128}$/;

const UNKNOWN_PAYLOAD =
  'the payload holds no puzzle, and is no event that this function serves; send one such as {"W": 9, "H": 10, "seed": 86}';

/** Something that has arrived: a request, or an envelope with more inside. */
export interface Parcel {
  readonly runId: string;
  readonly trigger: Trigger;
  readonly content: unknown;
}

type Enclosed =
  | { readonly trigger: Trigger; readonly id: unknown; readonly content: unknown }
  | { readonly bucket: unknown; readonly keys: readonly string[] };

/** The jobs in a parcel, however its envelopes are nested. Something to skip gives none. */
export function jobsIn(parcel: Parcel, depth = 0): Job[] {
  const { runId, trigger, content } = parcel;
  // A string that is invoked directly counts as text, whatever it holds.
  const value = trigger === 'invoke' ? content : parsed(content);
  let enclosed: Enclosed[] | undefined;
  try {
    enclosed = open(asObject(value));
  } catch (error) {
    if (error instanceof InvalidRequest) return refuse(parcel, error.message);
    throw error;
  }
  if (enclosed === undefined) {
    return holdsNoPuzzle(value)
      ? refuse(parcel, UNKNOWN_PAYLOAD)
      : [{ runId, trigger, source: inline(value, content) }];
  }
  if (depth === MAX_ENVELOPES) return refuse(parcel, `envelopes are nested too deeply; the limit is ${MAX_ENVELOPES}`);

  return enclosed.flatMap((inner, index) => {
    const outerId = enclosed.length === 1 ? runId : `${runId}-${index}`;
    if ('keys' in inner) return uploadJobs(inner.bucket, inner.keys, { runId: outerId, trigger: 's3', content });
    const isPlain = typeof inner.id === 'string' && PLAIN_TOKEN.test(inner.id);
    return jobsIn({ runId: isPlain ? inner.id : outerId, trigger: inner.trigger, content: inner.content }, depth + 1);
  });
}

/** Undefined when the value is no event, and so a request. */
function open(event: JsonObject): Enclosed[] | undefined {
  const { Records, requestContext, detail } = event;
  if (Array.isArray(Records) && sourceOf(asObject(Records[0]))) return Records.map(asObject).flatMap(openRecord);
  if (event.Type === 'Notification' && event.TopicArn) return [openNotification(event)];
  if (event.Event === 's3:TestEvent') return [];
  if (event['detail-type'] === SOLVE_DETAIL_TYPE) return [{ trigger: 'eventbridge', id: event.id, content: detail }];
  if (event['detail-type'] && event.source === 'aws.s3') {
    // Whether EventBridge encodes keys is disputed, so both readings are tried.
    return event['detail-type'] === 'Object Created' ? [openUpload(detail, (key) => [key, formDecode(key)])] : [];
  }
  if (event['detail-type']) throw unserved(`EventBridge events of the type ${show(event['detail-type'])}`);
  if (asObject(requestContext).elb) throw unserved('load balancer (ALB) events');
  if (requestContext && event.httpMethod) throw unserved('REST API events, or payload format 1.0');
  if (event.eventSource && (event.records || event.messages)) return openRecord(event);
  return undefined;
}

function openRecord(record: JsonObject): Enclosed[] {
  const source = sourceOf(record);
  if (source === 'aws:sqs') return [{ trigger: 'sqs', id: record.messageId, content: record.body }];
  if (source === 'aws:sns') return [openNotification(asObject(record.Sns))];
  if (source !== 'aws:s3') throw unserved(`events from ${show(source)}`);
  const isCreation = typeof record.eventName === 'string' && record.eventName.includes('ObjectCreated');
  return isCreation ? [openUpload(record.s3, (key) => [formDecode(key)])] : [];
}

function openNotification({ MessageId, Message }: JsonObject): Enclosed {
  return { trigger: 'sns', id: MessageId, content: Message };
}

function openUpload(details: unknown, readings: (key: string) => string[]): Enclosed {
  const { bucket, object } = asObject(details);
  const { key } = asObject(object);
  return { bucket: asObject(bucket).name, keys: typeof key === 'string' ? [...new Set(readings(key))] : [] };
}

/** A key that cannot name a run is refused under the id of the envelope `around` it. */
function uploadJobs(bucket: unknown, readings: readonly string[], around: Parcel): Job[] {
  const [key] = readings;
  if (typeof bucket !== 'string' || key === undefined) return refuse(around, 'the S3 event names no bucket or no key');
  if (isSkipped(key)) return [];
  const fault = faultOfKey(key);
  if (fault) return refuse(around, `the key ${show(key)} ${fault}`);
  const keys = readings.filter((reading) => !isSkipped(reading) && !faultOfKey(reading));
  return [{ runId: runIdOf(key), trigger: 's3', source: { kind: 'upload', bucket, keys } }];
}

function refuse({ runId, trigger, content }: Parcel, cause: string): Job[] {
  return [{ runId, trigger, source: refused(new InvalidRequest(cause), content) }];
}

function unserved(kind: string): InvalidRequest {
  return new InvalidRequest(`this function does not serve ${kind}`);
}

function sourceOf(record: JsonObject): unknown {
  return record.eventSource ?? record.EventSource;
}

/** A message that is not JSON is no envelope, and the reader will say what is wrong with it. */
function parsed(content: unknown): unknown {
  const json = typeof content === 'string' && /^\s*\{/.test(content) ? parseJson(content) : undefined;
  return json && 'document' in json ? json.document : content;
}
