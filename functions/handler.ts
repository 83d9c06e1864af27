import type { Context } from 'aws-lambda';
import { isHttpEvent, serveHttp } from './triggers/http/http.ts';
import { serveInvoke } from './triggers/invoke.ts';
import { queueRecords, serveQueue } from './triggers/queue.ts';

/** Two parameters at most: nodejs24.x refuses a handler with three. */
export async function handler(event: unknown, context: Context): Promise<unknown> {
  const remaining = context.getRemainingTimeInMillis();
  const deadline = Date.now() + remaining - Math.max(500, remaining / 10);
  const invocation = { requestId: context.awsRequestId, deadline };
  if (isHttpEvent(event)) return serveHttp(event, invocation);
  const records = queueRecords(event);
  return records ? serveQueue(records, invocation) : serveInvoke(event, invocation);
}
