// This file relates the function's memory, its timeout and the size of the queue's batches.

/** Lambda gives CPU in proportion to memory, and this much gets a whole vCPU. */
export const WHOLE_CPU_MB = 1769;
/** The default memory. Some new AWS accounts allow a function no more than this. */
export const NEW_ACCOUNT_MB = 512;
/** The largest uploads need about this much memory. */
export const LEAST_MEMORY_MB = 384;
/**
 * The default timeout. It is enough for a batch of four large tables at 512 MB, or for one large table at 128 MB.
 * `LARGE_TABLE_CPU_SECONDS` defines a large table.
 */
export const DEFAULT_TIMEOUT_SECONDS = 75;
/** The most time that an HTTP call gets, whatever the timeout, since API Gateway waits only 30 s. */
export const HTTP_TIMEOUT_SECONDS = 25;
/** Lambda allows a larger batch only with a batching window, which would make messages wait. */
export const MAX_BATCH_SIZE = 10;

/** The CPU time for an ordinary large table, of 50,000 rows and 43 columns, as measured on a 2.0 GHz Xeon. */
const LARGE_TABLE_CPU_SECONDS = 3.6;
/** The share of the timeout that solving may take. The rest is left for S3, and for a slower machine. */
const SHARE_OF_TIMEOUT = 2 / 3;
/** The CPU time of the longest step that cannot check the deadline, which is parsing 6 MB of junk JSON. */
const LONGEST_STEP_CPU_MS = 1500;

/** The share of one CPU that a function of this size gets. It stops at 1, because the solver uses only one thread. */
function shareOfCpu(memoryMb: number): number {
  return Math.min(1, memoryMb / WHOLE_CPU_MB);
}

/** Returns the memory size of the Lambda function that this code is running in. */
export function functionMemoryMb(): number {
  return Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE ?? NEW_ACCOUNT_MB);
}

/**
 * Returns how many milliseconds before the timeout the work must stop. This margin leaves time to finish a step that
 * cannot check the deadline, and to report what was not done.
 */
export function marginMs(remainingMs: number): number {
  const longestStep = LONGEST_STEP_CPU_MS / shareOfCpu(functionMemoryMb());
  return Math.max(500, remainingMs / 10, Math.min(longestStep, remainingMs / 4));
}

/** The timeout that one large table needs, in seconds. */
export function secondsPerMessage(memoryMb: number): number {
  return LARGE_TABLE_CPU_SECONDS / shareOfCpu(memoryMb) / SHARE_OF_TIMEOUT;
}

/**
 * Returns the size for the queue's batches: the number of large tables that can be answered within the timeout, from 1
 * to `MAX_BATCH_SIZE`. A larger batch could leave messages unstarted. They would go back to the queue, and each would
 * have used up one of its deliveries.
 */
export function queueBatchSize(memoryMb: number, timeoutSeconds: number): number {
  return Math.min(Math.max(1, Math.floor(timeoutSeconds / secondsPerMessage(memoryMb))), MAX_BATCH_SIZE);
}
