import { once } from 'node:events';
import { request as httpRequest, type IncomingMessage, type RequestOptions } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text } from 'node:stream/consumers';
import { printable } from '../../functions/util/text.ts';
import { isLoopback } from './address.ts';
import { Failure } from './failure.ts';
import type { Headers } from './sign.ts';

export interface Response {
  readonly status: number;
  readonly location: string | undefined;
  readonly body: string;
}

/** A name under `localhost` is never put to a resolver, which might not know it, or might lead elsewhere. */
const toLoopback: RequestOptions['lookup'] = (_name, _options, found) =>
  found(null, [
    { address: '127.0.0.1', family: 4 },
    { address: '::1', family: 6 },
  ]);

/** One POST. It follows no redirect, so a signature goes only where it was sent. */
export async function post(url: URL, headers: Headers, body: string, timeoutSeconds: number): Promise<Response> {
  const signal = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
  const options = { method: 'POST', headers, signal, lookup: isLoopback(url) ? toLoopback : undefined };
  try {
    const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options).end(body);
    const [response] = (await once(request, 'response')) as [IncomingMessage];
    // From here on, the body's stream tells of any error.
    request.on('error', () => {});
    return { status: response.statusCode ?? 0, location: response.headers.location, body: await text(response) };
  } catch (error) {
    if (signal.aborted) {
      throw new Failure(
        `the call to ${url.origin} timed out after ${timeoutSeconds} s`,
        'Try again, or raise --timeout.',
      );
    }
    const { code, message } = error as NodeJS.ErrnoException;
    const cure = 'Check the address and your network, and that the API is deployed or `npm start` is running.';
    throw new Failure(`no connection to ${url.origin} (${printable(message || String(code))})`, cure);
  }
}
