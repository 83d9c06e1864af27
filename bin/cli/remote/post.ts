import { once } from 'node:events';
import { request as httpRequest, type IncomingMessage, type RequestOptions } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text } from 'node:stream/consumers';
import type { JsonObject } from '../../../functions/util/json-object.ts';
import { printable } from '../../../functions/util/text.ts';
import { Failure } from '../failure.ts';
import { isLoopback } from './address.ts';
import type { AgentFor } from './network.ts';
import { parseReply } from './results.ts';

export interface Response {
  readonly status: number;
  readonly headers: IncomingMessage['headers'];
  /** The body as JSON. It is empty if the body is anything else. */
  readonly reply: JsonObject;
}

export interface Call {
  readonly url: URL;
  readonly headers: Record<string, string>;
  readonly body: string;
}

/** The connection was cut, so another attempt may succeed. */
export class ConnectionReset extends Failure {}

/**
 * Resolves any host name to the loopback addresses, without asking DNS. It is used for names such as `api.localhost`,
 * which emulators give out. The system's resolver might not know them, or might resolve them to another machine.
 */
const toLoopback: RequestOptions['lookup'] = (_name, _options, found) =>
  found(null, [
    { address: '127.0.0.1', family: 4 },
    { address: '::1', family: 6 },
  ]);

/** Sends one POST. It follows no redirect, so that a signed request cannot be led to another server. */
export async function post(
  { url, headers, body }: Call,
  agentFor: AgentFor,
  timeoutSeconds: number,
): Promise<Response> {
  const signal = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
  const options = { method: 'POST', headers, signal, lookup: isLoopback(url) ? toLoopback : undefined };
  const request =
    url.protocol === 'https:'
      ? httpsRequest(url, { ...options, agent: agentFor(url, signal) })
      : httpRequest(url, options);
  try {
    const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
    // From here on, the response's stream reports any error, so ignore the request's error events.
    request.on('error', () => {});
    return { status: response.statusCode ?? 0, headers: response.headers, reply: parseReply(await text(response)) };
  } catch (error) {
    if (!signal.aborted) throw connectionFailure(url, error as NodeJS.ErrnoException);
    throw new Failure(
      `the call to ${url.origin} timed out after ${timeoutSeconds} s`,
      'Try again, or raise --timeout.',
    );
  }
}

function connectionFailure({ origin }: URL, { code = '', message }: NodeJS.ErrnoException): Failure {
  const cause = `no connection to ${origin} (${printable(message || code)})`;
  if (/CERT|SIGNATURE/.test(code))
    return new Failure(cause, 'If your network has its own certificate authority, set AWS_CA_BUNDLE.');
  const hint =
    'Check the address, your network and any HTTPS_PROXY, and that the API is deployed or `npm start` is running.';
  return code === 'ECONNRESET' || code === 'EPIPE' ? new ConnectionReset(cause, hint) : new Failure(cause, hint);
}
