import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { ROUTES } from '../functions/contract/constants.ts';
import { tooLarge, toProblem } from '../functions/contract/errors.ts';
import { MAX_BYTES } from '../functions/contract/limits.ts';
import { readBody } from './body.ts';
import type { LocalFunction } from './function.ts';
import { ACCOUNT, HOST } from './settings.ts';

const GATEWAY_MAX_BYTES = 10 * 1024 * 1024;

/** Handles a request as API Gateway would, for an HTTP API on the `$default` stage with payload format 2.0. */
export async function serveApi(fn: LocalFunction, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const requestId = randomUUID();
  const refuse = (error?: Error): void => {
    const problem = toProblem(error, requestId);
    response.writeHead(problem.status, { 'content-type': 'application/problem+json' }).end(JSON.stringify(problem));
  };
  const body = await readBody(request, GATEWAY_MAX_BYTES);
  if (body === undefined) return refuse(tooLarge('the input', MAX_BYTES));
  const { failed, payload } = await fn.invoke(JSON.stringify(toEvent(request, body)), requestId);
  if (failed) return refuse();
  const reply: { statusCode: number; headers: Record<string, string>; body: string } = JSON.parse(payload);
  response.writeHead(reply.statusCode, { ...reply.headers, 'content-length': Buffer.byteLength(reply.body) });
  response.end(reply.body);
}

/** Returns the event that API Gateway would send to the function for this request. */
export function toEvent(
  { method = 'GET', url = '/', headers }: Pick<IncomingMessage, 'method' | 'url' | 'headers'>,
  body: Buffer,
): APIGatewayProxyEventV2 {
  const [path = '/', ...query] = url.split('?');
  const routeKey = ROUTES.find((route) => route === `${method} ${path}`) ?? '$default';
  // API Gateway passes a text body as it is. It uses base64 for a form, for gzip, and for a body with no content type.
  const isText = /^(?:text\/|application\/(?:json|xml))/i.test(headers['content-type'] ?? '');
  const isBase64Encoded = body.length > 0 && (!isText || headers['content-encoding'] === 'gzip');
  return {
    version: '2.0',
    routeKey,
    rawPath: path,
    rawQueryString: query.join('?'),
    headers: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, String(value)])),
    requestContext: {
      accountId: ACCOUNT,
      apiId: 'local',
      domainName: HOST,
      domainPrefix: 'local',
      http: { method, path, protocol: 'HTTP/1.1', sourceIp: HOST, userAgent: headers['user-agent'] ?? '' },
      requestId: randomUUID(),
      routeKey,
      stage: '$default',
      time: new Date().toUTCString(),
      timeEpoch: Date.now(),
    },
    body: body.length > 0 ? body.toString(isBase64Encoded ? 'base64' : 'utf8') : undefined,
    isBase64Encoded,
  };
}
