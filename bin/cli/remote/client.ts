import type { ApiOptions } from '../options.ts';
import { say } from '../output.ts';
import { httpsAgents } from './network.ts';
import { post, type Response } from './post.ts';
import { withRetries } from './retry.ts';
import { loadSettings } from './settings.ts';
import { signerFor } from './sign.ts';

const HEADERS = { 'content-type': 'application/json', accept: 'application/json' };
/**
 * AWS refuses a signature if our clock is five minutes off. So if a call gets a 403, and our clock differs from the
 * API's by more than this tolerance, we sign the call again with the API's time.
 */
const CLOCK_TOLERANCE_MS = 4 * 60_000;

/** Returns a function that POSTs a body to `url` as the AWS CLI would: signed, through any proxy, and with retries. */
export async function connect(url: URL, api: ApiOptions): Promise<(body: string) => Promise<Response>> {
  const settings = await loadSettings(api);
  const agentFor = httpsAgents(url.protocol === 'https:' || api.isSigned ? settings.caBundle : undefined);
  const sign = api.isSigned ? await signerFor(url, api, settings, agentFor) : undefined;
  const endpoint = { url, agentFor, timeoutSeconds: api.timeoutSeconds };
  let clockOffset = 0;

  const send = async (body: string): Promise<Response> =>
    post(endpoint, (await sign?.(HEADERS, body, clockOffset)) ?? HEADERS, body);

  async function sendWithRightClock(body: string): Promise<Response> {
    const response = await send(body);
    const offset = Date.parse(response.headers.date ?? '') - Date.now();
    const isClockWrong = sign && response.status === 403 && Math.abs(offset - clockOffset) > CLOCK_TOLERANCE_MS;
    if (!isClockWrong) return response;
    clockOffset = offset;
    const minutes = Math.round(Math.abs(offset) / 60_000);
    say(
      `this machine's clock is ${minutes} minutes ${offset > 0 ? 'behind' : 'ahead of'} the API's; signing with the API's time`,
    );
    return send(body);
  }

  return (body) => withRetries(settings.maxAttempts, () => sendWithRightClock(body));
}
