// How the function's memory, its timeout and the queue's batches fit together.

/** Lambda gives CPU in proportion to memory, and this much gets a whole vCPU. It is the construct's default. */
export const WHOLE_CPU_MB = 1769;
/** All that a new AWS account may allow. It is the stack's default. */
export const NEW_ACCOUNT_MB = 512;
/** The largest uploads need about this much. */
export const LEAST_MEMORY_MB = 384;
/** The construct's default, and the most that an HTTP call gets. API Gateway waits 30 s. */
export const DEFAULT_TIMEOUT_SECONDS = 25;
/** Room for a batch of four large tables at 512 MB, and for one at 128 MB. */
export const STACK_TIMEOUT_SECONDS = 75;
/** SQS gives no more at once, unless messages wait for a batch to fill. */
export const MAX_BATCH_SIZE = 10;

/** An ordinary large table, of 50,000 rows and 43 columns, on a 2.0 GHz Xeon. */
const LARGE_TABLE_CPU_SECONDS = 3.6;
/** The rest is for S3, and for a machine that is slower still. */
const SHARE_OF_TIMEOUT = 2 / 3;
/** The longest step that cannot look at the deadline, which is parsing 6 MB of junk JSON. */
const LONGEST_STEP_CPU_MS = 1500;

/** The solver uses one thread, so a second vCPU is no help. */
function shareOfCpu(memoryMb: number): number {
  return Math.min(1, memoryMb / WHOLE_CPU_MB);
}

/** The size of the function that this code runs in. */
export function functionMemoryMb(): number {
  return Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE ?? NEW_ACCOUNT_MB);
}

/** How long before the timeout work must stop, to leave time to end a step and to say what was not done. */
export function marginMs(remainingMs: number): number {
  const longestStep = LONGEST_STEP_CPU_MS / shareOfCpu(functionMemoryMb());
  return Math.max(500, remainingMs / 10, Math.min(longestStep, remainingMs / 4));
}

/** The timeout that one large table needs, in seconds. */
export function secondsPerMessage(memoryMb: number): number {
  return LARGE_TABLE_CPU_SECONDS / shareOfCpu(memoryMb) / SHARE_OF_TIMEOUT;
}

/** As many large tables as are done in time. A message that is given back, even unstarted, uses up one of its tries. */
export function queueBatchSize(memoryMb: number, timeoutSeconds: number): number {
  return Math.min(Math.max(1, Math.floor(timeoutSeconds / secondsPerMessage(memoryMb))), MAX_BATCH_SIZE);
}
