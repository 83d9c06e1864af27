import { SOLVE_DETAIL_TYPE } from '../contract/constants.ts';
import type { Trigger, UploadVersion } from '../contract/documents.ts';
import type { GivenSettings } from '../request/index.ts';
import { asObject, type JsonObject } from '../util/json-object.ts';
import { quote } from '../util/text.ts';

// This file recognises the AWS events that the function knows, and extracts what each event holds.
//
// To add a source, give it a name in `Trigger`, and recognise it in `payloadsOf`. If the stack should create the
// source, connect it in lib/events.ts.
//
// Connect a stream, such as Kinesis, to the queue and not straight to the function. The function throws if any message
// is refused, and a stream would then retry the whole batch until it expired.

export type Payload = MessagePayload | UploadPayload | { readonly kind: 'unsupported'; readonly what: string };

export interface MessagePayload {
  readonly kind: 'message';
  readonly trigger: Trigger;
  readonly id: unknown;
  /** The settings that stand beside the content: a message attribute `runId`, or the keys of a wrapped request. */
  readonly settings: GivenSettings;
  readonly content: unknown;
}

export interface UploadPayload {
  readonly kind: 'upload';
  readonly bucket: unknown;
  readonly key: unknown;
  readonly version: UploadVersion | undefined;
  readonly sequencer: string | undefined;
}

/**
 * Returns the payloads in an event, or an empty list if the event is ignored. Returns undefined if `event` is not a
 * known AWS event. The caller then reads it as a request.
 */
export function payloadsOf(event: JsonObject): Payload[] | undefined {
  const { Records, requestContext, 'detail-type': detailType } = event;
  if (Array.isArray(Records) && sourceOf(asObject(Records[0]))) return Records.map(asObject).flatMap(payloadsOfRecord);
  if (event.Type === 'Notification' && event.TopicArn) return [snsMessage(event)];
  if (event.Event === 's3:TestEvent') return [];
  if (detailType === SOLVE_DETAIL_TYPE)
    return [{ kind: 'message', trigger: 'eventbridge', id: event.id, settings: event, content: event.detail }];
  if (detailType && event.source === 'aws.s3') return detailType === 'Object Created' ? [upload(event.detail)] : [];
  if (detailType) return [unsupported(`EventBridge events of the type ${quote(detailType)}`)];
  if (asObject(requestContext).elb) return [unsupported('load balancer (ALB) events')];
  if (requestContext && event.httpMethod) return [unsupported('REST API events, or payload format 1.0')];
  const isKafkaOrMq = event.eventSource && (event.records || event.messages);
  return isKafkaOrMq ? [unsupported(`events from ${quote(event.eventSource)}`)] : undefined;
}

/** Returns the payloads in one entry of an event's `Records`. */
function payloadsOfRecord(record: JsonObject): Payload[] {
  switch (sourceOf(record)) {
    case 'aws:sqs': {
      const settings = settingsIn(record.messageAttributes, 'stringValue');
      return [{ kind: 'message', trigger: 'sqs', id: record.messageId, settings, content: record.body }];
    }
    case 'aws:sns':
      return [snsMessage(asObject(record.Sns))];
    case 'aws:s3': {
      const isCreated = typeof record.eventName === 'string' && record.eventName.includes('ObjectCreated');
      return isCreated ? [upload(record.s3, formDecode)] : [];
    }
    default:
      return [unsupported(`events from ${quote(sourceOf(record))}`)];
  }
}

/** Returns a record's event source. SNS calls the field `EventSource`, and other services call it `eventSource`. */
function sourceOf(record: JsonObject): unknown {
  return record.eventSource ?? record.EventSource;
}

function snsMessage({ MessageId, MessageAttributes, Message }: JsonObject): Payload {
  const settings = settingsIn(MessageAttributes, 'Value');
  return { kind: 'message', trigger: 'sns', id: MessageId, settings, content: Message };
}

/** Finds the attribute `runId` in any letter case, as for a JSON key. One with no text gives null, which is refused. */
function settingsIn(attributes: unknown, valueKey: string): GivenSettings {
  const found = Object.entries(asObject(attributes)).find(([name]) => name.toLowerCase() === 'runid');
  return { runId: found && (asObject(found[1])[valueKey] ?? null) };
}

/** Reads an upload from an S3 notification or an EventBridge event, which spell two of the fields differently. */
function upload(details: unknown, decodeKey = (key: string): string => key): Payload {
  const { bucket, object } = asObject(details);
  const { key, sequencer, eTag, etag = eTag, 'version-id': id, versionId = id } = asObject(object);
  return {
    kind: 'upload',
    bucket: asObject(bucket).name,
    key: typeof key === 'string' ? decodeKey(key) : key,
    version:
      typeof etag === 'string' ? { etag, versionId: typeof versionId === 'string' ? versionId : undefined } : undefined,
    // The sequencer is sent back to S3 in a header.
    sequencer: typeof sequencer === 'string' && /^\w{1,64}$/.test(sequencer) ? sequencer : undefined,
  };
}

function unsupported(what: string): Payload {
  return { kind: 'unsupported', what };
}

/**
 * Decodes a key from an S3 notification. S3 URL-encodes the key as an HTML form would, with `+` for a space. A key that
 * cannot be decoded is returned unchanged.
 */
function formDecode(key: string): string {
  try {
    return decodeURIComponent(key.replaceAll('+', ' '));
  } catch {
    return key;
  }
}
