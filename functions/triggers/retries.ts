import { DEAD_LETTER_REFUSALS_VARIABLE } from '../contract/constants.ts';
import type { Outcome } from '../run/job.ts';

/**
 * Whether an event should be tried again, and in the end go to the dead-letter queue. A refusal that was not stored
 * always should, since nothing else would record it.
 */
export function needsRetry({ status, written }: Outcome): boolean {
  if (status !== 'refused') return status === 'failed';
  return !written || process.env[DEAD_LETTER_REFUSALS_VARIABLE] !== 'false';
}
