import { once } from 'node:events';
import { request as httpRequest, type IncomingMessage, type RequestOptions } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text } from 'node:stream/consumers';
import { printable } from '../../../functions/util/text.ts';
import { Failure } from '../failure.ts';
import { isLoopback } from './address.ts';
import type { AgentFor } from './network.ts';
import type { Headers } from './sign.ts';

export interface Response {
  readonly status: number;
  readonly headers: IncomingMessage['headers'];
  readonly body: string;
}

export interface Endpoint {
  readonly url: URL;
  readonly agentFor: AgentFor;
  readonly timeoutSeconds: number;
}

/** The connection was cut, so another attempt may succeed. */
export class ConnectionReset extends Failure {}

/**
 * Resolves any host name to the loopback addresses, without asking DNS. It is used for names such as `api.localhost`,
 * which the system's resolver might not know, or might resolve to another machine.
 */
const toLoopback: RequestOptions['lookup'] = (_name, _options, found) =>
  found(null, [
    { address: '127.0.0.1', family: 4 },
    { address: '::1', family: 6 },
  ]);

/** Sends one POST. It follows no redirect, so that a signed request cannot be led to another server. */
export async function post(
  { url, agentFor, timeoutSeconds }: Endpoint,
  headers: Headers,
  body: string,
): Promise<Response> {
  const signal = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
  const options = { method: 'POST', headers, signal, lookup: isLoopback(url) ? toLoopback : undefined };
  const request =
    url.protocol === 'https:'
      ? httpsRequest(url, { ...options, agent: agentFor(url, signal) })
      : httpRequest(url, options);
  // If the proxy refuses the connection, fail with an error that names the proxy. Otherwise the proxy's status code
  // would look like a reply from the API.
  request.on('proxyConnect', ({ statusCode }: { statusCode: number }) => {
    if (statusCode !== 200) request.destroy(new Error(`the proxy in HTTPS_PROXY answered ${statusCode}`));
  });
  try {
    const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
    // From here on, the response's stream reports any error, so ignore the request's error events.
    request.on('error', () => {});
    return { status: response.statusCode ?? 0, headers: response.headers, body: await text(response) };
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
