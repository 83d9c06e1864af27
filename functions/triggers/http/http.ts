import type { APIGatewayProxyEventV2 as HttpEvent } from 'aws-lambda';
import { ROUTES, type Route } from '../../contract/constants.ts';
import { InvalidRequest } from '../../contract/errors.ts';
import type { Invocation } from '../../run/job.ts';
import { run } from '../../run/run.ts';
import { asObject } from '../../util/json-object.ts';
import { quote } from '../../util/text.ts';
import { preferredFormat } from './accept.ts';
import { jobOf, readHttpRequest } from './http-request.ts';
import { servePage } from './page.ts';
import { answersReply, type HttpReply, openApiReply, problemReply } from './replies.ts';

export function isHttpEvent(event: unknown): event is HttpEvent {
  const { rawPath, requestContext } = asObject(event);
  return typeof rawPath === 'string' && typeof asObject(asObject(requestContext).http).method === 'string';
}

const HANDLERS: Record<Route, (event: HttpEvent, invocation: Invocation) => Promise<HttpReply>> = {
  'GET /': servePage,
  'POST /': servePage,
  'GET /solve': serveSolve,
  'POST /solve': serveSolve,
  'GET /openapi.json': openApiReply,
};

export async function serveHttp(event: HttpEvent, invocation: Invocation): Promise<HttpReply> {
  const { method } = event.requestContext.http;
  const path = pathOf(event);
  const route = ROUTES.find((known) => known === `${method === 'HEAD' ? 'GET' : method} ${path}`);
  try {
    return route ? await HANDLERS[route](event, invocation) : noRoute(method, path, invocation);
  } catch (error) {
    console.error(error);
    return problemReply(error, invocation.requestId);
  }
}

/** Handles `GET /solve` and `POST /solve`. */
async function serveSolve(event: HttpEvent, invocation: Invocation): Promise<HttpReply> {
  const request = await readHttpRequest(event);
  const formatName = request.pairs.findLast(([key]) => key.toLowerCase() === 'format')?.[1];
  const job = jobOf(request, invocation, formatName, preferredFormat(event.headers?.accept));
  const outcome = await run(job, invocation);
  if (outcome.status === 'solved') return answersReply(job.format, outcome);
  return problemReply(outcome.error, outcome.runId, outcome.answers);
}

/**
 * Returns the path within this API. The raw path may be empty, or may start with a stage's name or a custom domain's
 * base path.
 */
function pathOf({ rawPath, routeKey, requestContext: { stage } }: HttpEvent): string {
  const matched = ROUTES.find((route) => route === routeKey?.replace('HEAD ', 'GET '))?.split(' ')[1];
  const path = `${rawPath}/`.startsWith(`/${stage}/`) ? rawPath.slice(stage.length + 1) : rawPath;
  return matched ?? (path.replace(/\/$/, '') || '/');
}

function noRoute(method: string, path: string, { requestId }: Invocation): HttpReply {
  const methods = ROUTES.map((route) => route.split(' ')).flatMap(([verb, known]) => (known === path ? [verb] : []));
  if (methods.length === 0) {
    const detail = `there is nothing at ${quote(path)}; the routes are ${ROUTES.join(', ')}`;
    return problemReply(new InvalidRequest(detail, { status: 404 }), requestId);
  }
  const allow = methods.join(', ');
  const advice = `${path} takes ${allow}`;
  const refusal = new InvalidRequest(`the method is ${quote(method)}`, { status: 405, advice });
  const reply = problemReply(refusal, requestId);
  return { ...reply, headers: { ...reply.headers, allow } };
}
