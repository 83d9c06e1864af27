import type { Context } from 'aws-lambda';
import { HTTP_TIMEOUT_SECONDS, marginMs } from './contract/sizing.ts';
import { warmUp } from './run/warm-up.ts';
import { isHttpEvent, serveHttp } from './triggers/http/http.ts';
import { serveInvoke } from './triggers/invoke.ts';
import { queueRecords, serveQueue } from './triggers/queue.ts';

await warmUp();

/** The Lambda function's entry point. Do not add a third parameter: nodejs24.x refuses a handler with a callback. */
export async function handler(event: unknown, context: Context): Promise<unknown> {
  const isHttp = isHttpEvent(event);
  // API Gateway waits 30 s at most, however long the function's timeout is.
  const remaining = Math.min(context.getRemainingTimeInMillis(), isHttp ? HTTP_TIMEOUT_SECONDS * 1000 : Infinity);
  const deadline = Date.now() + remaining - marginMs(remaining);
  const invocation = { requestId: context.awsRequestId, deadline };
  if (isHttp) return serveHttp(event, invocation);
  const records = queueRecords(event);
  return records ? serveQueue(records, invocation) : serveInvoke(event, invocation);
}
