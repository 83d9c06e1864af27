import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { MAX_BYTES } from '../functions/contract/limits.ts';
import { parseJson } from '../functions/util/json-text.ts';
import { readBody } from './body.ts';
import type { LocalFunction } from './function.ts';

const ASYNC_MAX_BYTES = 1024 * 1024;
const ASYNC_ATTEMPTS = 3;

/** Whether a request is for Lambda's Invoke API, with any function name. */
export function isInvoke({ method, url = '' }: IncomingMessage): boolean {
  return method === 'POST' && /^\/2015-03-31\/functions\/[^/]+\/invocations(?:\?|$)/.test(url);
}

/**
 * Handles a request as Lambda's Invoke API would. An asynchronous call that fails is retried twice, with no delay. If
 * every attempt fails, the event is passed to `deadLetter`.
 */
export async function serveInvokeApi(
  fn: LocalFunction,
  deadLetter: (event: string) => Promise<unknown>,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const requestId = randomUUID();
  const send = (status: number, body = '', headers?: Record<string, string>): void => {
    response.writeHead(status, { 'content-type': 'application/json', 'x-amzn-requestid': requestId, ...headers });
    response.end(body);
  };
  const refuse = (status: number, type: string, message: string): void =>
    send(status, JSON.stringify({ Type: 'User', message }), { 'x-amzn-errortype': type });

  const type = request.headers['x-amz-invocation-type'];
  const maxBytes = type === 'Event' ? ASYNC_MAX_BYTES : MAX_BYTES;
  const body = await readBody(request, maxBytes);
  if (!body) return refuse(413, 'RequestTooLargeException', `the payload's limit is ${maxBytes} bytes`);
  const event = body.toString() || '{}';
  const json = parseJson(event);
  if (json.error) return refuse(400, 'InvalidRequestContentException', json.error.message);
  if (type === 'DryRun') return send(204);

  if (type !== 'Event') {
    const { failed, payload } = await fn.invoke(event, requestId);
    return send(200, payload, failed ? { 'x-amz-function-error': 'Unhandled' } : undefined);
  }
  send(202);
  for (let attempt = 0; attempt < ASYNC_ATTEMPTS; attempt++) {
    if (!(await fn.invoke(event, requestId)).failed) return;
  }
  await deadLetter(event);
}
