import type { APIGatewayProxyEventV2 as HttpEvent } from 'aws-lambda';
import { checkFormat } from '../../reply/formats.ts';
import type { Invocation } from '../../run/invocation.ts';
import { run } from '../../run/run.ts';
import { preferredFormat } from './accept.ts';
import { jobOf, optionsOf, readHttpRequest } from './http-request.ts';
import { answersReply, type HttpReply, problemReply } from './replies.ts';

/** `GET /solve` and `POST /solve`. */
export async function serveSolve(event: HttpEvent, invocation: Invocation): Promise<HttpReply> {
  const request = await readHttpRequest(event);
  const asked = request.fields.format;
  const format = asked === undefined ? preferredFormat(event.headers?.accept) : checkFormat(asked);
  const outcome = await run(jobOf(request, invocation.requestId), optionsOf(request, format), invocation);
  if (outcome.status === 'solved') return answersReply(format, outcome);
  return problemReply(outcome.error, outcome.runId, outcome.status === 'unstored' ? outcome : undefined);
}
