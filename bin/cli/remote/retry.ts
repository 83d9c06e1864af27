import { setTimeout as sleep } from 'node:timers/promises';
import { HttpResponse } from '@smithy/core/protocols';
import { getRetryAfterHint, StandardRetryStrategy } from '@smithy/core/retry';
import { ConnectionReset, type Response } from './post.ts';

const LONGEST_RETRY_AFTER_MS = 60_000;

/**
 * Retries a call that is cut off, or whose response is a passing fault. Returns the last attempt's response, or throws
 * its error.
 */
export async function withRetries(maxAttempts: number, call: () => Promise<Response>): Promise<Response> {
  const strategy = new StandardRetryStrategy(maxAttempts);
  let token = await strategy.acquireInitialRetryToken('');
  for (;;) {
    const result = await call().catch((error: unknown) =>
      error instanceof ConnectionReset ? error : Promise.reject(error),
    );
    const isReset = result instanceof ConnectionReset;
    if (!isReset && !isPassingFault(result)) return result;
    const notBefore = isReset ? 0 : retryAfter(result);
    try {
      // This throws when no attempt is left. Otherwise it waits: up to 1 s before the first retry, up to 2 s before the
      // second, up to 4 s before the third, and so on.
      token = await strategy.refreshRetryTokenForRetry(token, { errorType: 'THROTTLING' });
    } catch {
      return isReset ? Promise.reject(result) : result;
    }
    // Wait for Retry-After here, because the SDK's strategy would wait five seconds at most.
    await sleep(Math.min(Math.max(0, notBefore - Date.now()), LONGEST_RETRY_AFTER_MS));
  }
}

/**
 * A throttled function reaches us as the gateway's own 5xx, which has no `runId`. The function's own 500 has one, and
 * would only come again.
 */
function isPassingFault({ status, reply }: Response): boolean {
  return status === 429 || status === 503 || (status >= 500 && reply.runId === undefined);
}

/** Returns the time that the Retry-After header gives, in epoch milliseconds, or 0 if there is none. */
function retryAfter({ status, headers }: Response): number {
  const response = new HttpResponse({ statusCode: status, headers: { 'retry-after': headers['retry-after'] ?? '0' } });
  return getRetryAfterHint(response)?.getTime() ?? 0;
}
