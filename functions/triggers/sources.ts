import { SOLVE_DETAIL_TYPE } from '../contract/constants.ts';
import type { Trigger } from '../run/job.ts';
import { asObject, type JsonObject } from '../util/json-object.ts';
import { quote } from '../util/text.ts';
import { formDecode } from './upload-keys.ts';

// The AWS events that the function knows, and what each one carries.

export type Payload =
  | { readonly kind: 'message'; readonly trigger: Trigger; readonly id: unknown; readonly content: unknown }
  | { readonly kind: 'upload'; readonly bucket: unknown; readonly keyCandidates: readonly string[] }
  | { readonly kind: 'ignored' }
  | { readonly kind: 'unsupported'; readonly what: string };

export type Unwrapped = { readonly kind: 'request' } | { readonly kind: 'envelope'; readonly payloads: Payload[] };

type Source = readonly [matches: (event: JsonObject) => boolean, unwrap: (event: JsonObject) => Payload | Payload[]];

const IGNORED: Payload = { kind: 'ignored' };

/** Whole events. The first that matches wins. */
const EVENT_SOURCES: readonly Source[] = [
  [hasRecords, ({ Records }) => (Records as unknown[]).flatMap((record) => unwrapRecord(asObject(record)))],
  [isSnsNotification, snsMessage],
  [isS3TestEvent, () => IGNORED],
  [isSolveRequestedEvent, ({ id, detail }) => ({ kind: 'message', trigger: 'eventbridge', id, content: detail })],
  // Sources disagree on whether EventBridge encodes keys, so both spellings are tried.
  [isS3ObjectCreatedEvent, ({ detail }) => upload(detail, (key) => [key, formDecode(key)])],
  [isS3EventBridgeEvent, () => IGNORED],
  [isEventBridgeEvent, (event) => unsupported(`EventBridge events of the type ${quote(event['detail-type'])}`)],
  [isAlbEvent, () => unsupported('load balancer (ALB) events')],
  [isRestApiEvent, () => unsupported('REST API events, or payload format 1.0')],
  [isKafkaOrMqEvent, unsupportedSource],
];

/** The entries of an event's `Records`. */
const RECORD_SOURCES: readonly Source[] = [
  [isSqsRecord, sqsMessage],
  [isSnsRecord, ({ Sns }) => snsMessage(asObject(Sns))],
  [isS3ObjectCreatedRecord, ({ s3 }) => upload(s3, (key) => [formDecode(key)])],
  [isS3Record, () => IGNORED],
];

/** A value that is no known event is taken for a request. */
export function unwrapEvent(event: JsonObject): Unwrapped {
  const [, unwrap] = EVENT_SOURCES.find(([matches]) => matches(event)) ?? [];
  return unwrap ? { kind: 'envelope', payloads: [unwrap(event)].flat() } : { kind: 'request' };
}

function unwrapRecord(record: JsonObject): Payload | Payload[] {
  const [, unwrap = unsupportedSource] = RECORD_SOURCES.find(([matches]) => matches(record)) ?? [];
  return unwrap(record);
}

export function sqsMessage({ messageId, body }: { readonly messageId?: unknown; readonly body?: unknown }): Payload {
  return { kind: 'message', trigger: 'sqs', id: messageId, content: body };
}

function snsMessage({ MessageId, Message }: JsonObject): Payload {
  return { kind: 'message', trigger: 'sns', id: MessageId, content: Message };
}

function upload(details: unknown, spellings: (key: string) => string[]): Payload {
  const { bucket, object } = asObject(details);
  const { key } = asObject(object);
  const keyCandidates = typeof key === 'string' ? [...new Set(spellings(key))] : [];
  return { kind: 'upload', bucket: asObject(bucket).name, keyCandidates };
}

function unsupported(what: string): Payload {
  return { kind: 'unsupported', what };
}

function unsupportedSource(record: JsonObject): Payload {
  return unsupported(`events from ${quote(sourceOf(record))}`);
}

/** SNS alone spells it with a capital. */
function sourceOf(record: JsonObject): unknown {
  return record.eventSource ?? record.EventSource;
}

function hasRecords({ Records }: JsonObject): boolean {
  return Array.isArray(Records) && Boolean(sourceOf(asObject(Records[0])));
}

function isSnsNotification({ Type, TopicArn }: JsonObject): boolean {
  return Type === 'Notification' && Boolean(TopicArn);
}

function isS3TestEvent({ Event }: JsonObject): boolean {
  return Event === 's3:TestEvent';
}

function isEventBridgeEvent(event: JsonObject): boolean {
  return Boolean(event['detail-type']);
}

function isSolveRequestedEvent(event: JsonObject): boolean {
  return event['detail-type'] === SOLVE_DETAIL_TYPE;
}

function isS3EventBridgeEvent(event: JsonObject): boolean {
  return isEventBridgeEvent(event) && event.source === 'aws.s3';
}

function isS3ObjectCreatedEvent(event: JsonObject): boolean {
  return isS3EventBridgeEvent(event) && event['detail-type'] === 'Object Created';
}

function isAlbEvent({ requestContext }: JsonObject): boolean {
  return Boolean(asObject(requestContext).elb);
}

function isRestApiEvent({ requestContext, httpMethod }: JsonObject): boolean {
  return Boolean(requestContext && httpMethod);
}

function isKafkaOrMqEvent({ eventSource, records, messages }: JsonObject): boolean {
  return Boolean(eventSource && (records || messages));
}

function isSqsRecord(record: JsonObject): boolean {
  return sourceOf(record) === 'aws:sqs';
}

function isSnsRecord(record: JsonObject): boolean {
  return sourceOf(record) === 'aws:sns';
}

function isS3Record(record: JsonObject): boolean {
  return sourceOf(record) === 'aws:s3';
}

function isS3ObjectCreatedRecord(record: JsonObject): boolean {
  return isS3Record(record) && typeof record.eventName === 'string' && record.eventName.includes('ObjectCreated');
}
