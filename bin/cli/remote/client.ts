import type { Options } from '../options.ts';
import { say } from '../output.ts';
import { httpsAgents } from './network.ts';
import { type Call, post, type Response } from './post.ts';
import { withRetries } from './retry.ts';
import { loadSettings } from './settings.ts';
import { signerFor } from './sign.ts';

const HEADERS = { 'content-type': 'application/json', accept: 'application/json' };
/**
 * AWS refuses a signature if our clock is five minutes off. So if a call gets a 403, and our clock differs from the
 * API's by more than this tolerance, we sign the call again with the API's time.
 */
const CLOCK_TOLERANCE_MS = 4 * 60_000;

/** Returns a function that POSTs one run to `address` as the AWS CLI would: signed, through any proxy, with retries. */
export async function connect(
  address: URL,
  options: Options,
): Promise<(runId: string, body: string) => Promise<Response>> {
  const settings = await loadSettings(options);
  const agentFor = httpsAgents(address.protocol === 'https:' || options.signRequest ? settings.caBundle : undefined);
  const sign = options.signRequest ? await signerFor(address, options, settings, agentFor) : undefined;
  let clockOffset = 0;

  const send = async (call: Call): Promise<Response> =>
    post((await sign?.(call, clockOffset)) ?? call, agentFor, options.timeout);

  async function sendWithRightClock(call: Call): Promise<Response> {
    const response = await send(call);
    const offset = Date.parse(response.headers.date ?? '') - Date.now();
    const isClockWrong = sign && response.status === 403 && Math.abs(offset - clockOffset) > CLOCK_TOLERANCE_MS;
    if (!isClockWrong) return response;
    clockOffset = offset;
    const minutes = Math.round(Math.abs(offset) / 60_000);
    say(
      `this machine's clock is ${minutes} minutes ${offset > 0 ? 'behind' : 'ahead of'} the API's; signing with the API's time`,
    );
    return send(call);
  }

  return (runId, body) => {
    const call = { url: new URL(`?${new URLSearchParams({ runId })}`, address), headers: HEADERS, body };
    return withRetries(settings.maxAttempts, () => sendWithRightClock(call));
  };
}
