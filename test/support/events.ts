import { toEvent } from '../../local/gateway.ts';
import { BUCKET } from '../../local/settings.ts';

const asText = (content) => (typeof content === 'string' ? content : JSON.stringify(content));

export const httpEvent = (method, url, body = '') => toEvent({ method, url, headers: {} }, Buffer.from(body));

/** From `{ messageId: content }`. A `runId` becomes an attribute of each message. */
export const sqsEvent = (messages, { queue = 'queue', runId } = {}) => ({
  Records: Object.entries(messages).map(([messageId, content]) => ({
    messageId,
    body: asText(content),
    messageAttributes: runId === undefined ? {} : { runId: { stringValue: runId, dataType: 'String' } },
    eventSource: 'aws:sqs',
    eventSourceARN: `arn:aws:sqs:us-east-1:000000000000:${queue}`,
  })),
});

export const snsNotification = (MessageId, content, runId) => ({
  Type: 'Notification',
  MessageId,
  TopicArn: 'arn:aws:sns:us-east-1:000000000000:topic',
  Message: asText(content),
  MessageAttributes: runId === undefined ? undefined : { runId: { Type: 'String', Value: runId } },
});

export const snsEvent = (...message) => ({ Records: [{ EventSource: 'aws:sns', Sns: snsNotification(...message) }] });

export const busEvent = (id, detail, type = 'Solve Requested', source = 'tests') => ({
  version: '0',
  id,
  'detail-type': type,
  source,
  detail,
});

const s3Details = (key, more) => ({ bucket: { name: BUCKET }, object: { key, ...more } });

export const s3Event = (key, eventName = 'ObjectCreated:Put') => ({
  Records: [key].flat().map((one) => ({ eventSource: 'aws:s3', eventName, s3: s3Details(one) })),
});

export const s3BusEvent = (key, more, type = 'Object Created') =>
  busEvent('bus-id', s3Details(key, more), type, 'aws.s3');
