import { toEvent } from '../../local/gateway.ts';
import { BUCKET } from '../../local/settings.ts';

const asText = (content) => (typeof content === 'string' ? content : JSON.stringify(content));

export const httpEvent = (method, url, body = '') => toEvent({ method, url, headers: {} }, Buffer.from(body));

/** From `{ messageId: content }`. */
export const sqsEvent = (messages, queue = 'queue') => ({
  Records: Object.entries(messages).map(([messageId, content]) => ({
    messageId,
    body: asText(content),
    eventSource: 'aws:sqs',
    eventSourceARN: `arn:aws:sqs:us-east-1:000000000000:${queue}`,
  })),
});

export const snsNotification = (MessageId, content) => ({
  Type: 'Notification',
  MessageId,
  TopicArn: 'arn:aws:sns:us-east-1:000000000000:topic',
  Message: asText(content),
});

export const snsEvent = (id, content) => ({ Records: [{ EventSource: 'aws:sns', Sns: snsNotification(id, content) }] });

export const busEvent = (id, detail, type = 'Solve Requested', source = 'tests') => ({
  version: '0',
  id,
  'detail-type': type,
  source,
  detail,
});

const s3Details = (key) => ({ bucket: { name: BUCKET }, object: { key } });

export const s3Event = (key, eventName = 'ObjectCreated:Put') => ({
  Records: [key].flat().map((one) => ({ eventSource: 'aws:s3', eventName, s3: s3Details(one) })),
});

export const s3BusEvent = (key, type = 'Object Created') => busEvent('bus-id', s3Details(key), type, 'aws.s3');
