import { DEAD_LETTER_REFUSALS_VARIABLE } from '../contract/constants.ts';
import type { Outcome, Skipped } from '../run/job.ts';

/**
 * Whether an event should be tried again, and in the end go to the dead-letter queue. A failure is always retried. A
 * refusal is retried too, unless `deadLetterRefusals` is false and the refusal was stored. An unstored refusal must
 * reach the dead-letter queue, since nothing else would keep it.
 */
export function needsRetry({ status, stored }: Outcome | Skipped): boolean {
  if (status !== 'refused') return status === 'failed';
  return !stored || process.env[DEAD_LETTER_REFUSALS_VARIABLE] !== 'false';
}
