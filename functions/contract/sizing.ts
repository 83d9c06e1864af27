// How the function's memory, its timeout and the queue's batches fit together.

/** Lambda gives CPU in proportion to memory, and this much gets a whole vCPU. It is the construct's default. */
export const WHOLE_CPU_MB = 1769;
/** All that a new AWS account may allow. It is the stack's default. */
export const NEW_ACCOUNT_MB = 512;
/** No event within the limits needs more: see docs/performance.md. */
export const LEAST_MEMORY_MB = 384;
/** The construct's default, and the most that an HTTP call gets. API Gateway waits 30 s. */
export const DEFAULT_TIMEOUT_SECONDS = 25;

/** The slowest upload in bench/uploads.ts, on a 2.0 GHz Xeon. docs/performance.md says how this is derived. */
const SLOWEST_UPLOAD_CPU_SECONDS = 14.4;
/** The rest is for S3, and for a machine that is slower still. */
export const SHARE_OF_TIMEOUT: number = 2 / 3;
const MAX_BATCH_SIZE = 10;

/** The timeout that the slowest upload needs, in seconds. The solver uses one thread, so a second vCPU is no help. */
export function secondsPerMessage(memoryMb: number): number {
  return SLOWEST_UPLOAD_CPU_SECONDS / Math.min(1, memoryMb / WHOLE_CPU_MB) / SHARE_OF_TIMEOUT;
}

/** The stack's timeout. More memory does not shorten it, but makes the batches larger. */
export function stackTimeoutSeconds(memoryMb: number): number {
  return Math.ceil(secondsPerMessage(Math.min(memoryMb, NEW_ACCOUNT_MB)));
}

/** As many messages as are sure to be done in time. One that is given back unstarted uses up one of its deliveries. */
export function queueBatchSize(memoryMb: number, timeoutSeconds: number): number {
  return Math.min(Math.max(1, Math.floor(timeoutSeconds / secondsPerMessage(memoryMb))), MAX_BATCH_SIZE);
}
