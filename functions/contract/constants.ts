// What the function, the stack and the local server must agree on.

export const ROUTES = ['GET /', 'POST /', 'GET /solve', 'POST /solve', 'GET /openapi.json'] as const;
export type Route = (typeof ROUTES)[number];

export const INPUTS_PREFIX = 'inputs/';
export const RUNS_PREFIX = 'runs/';
export const BUCKET_VARIABLE = 'BUCKET_NAME';
export const SOLVE_DETAIL_TYPE = 'Solve Requested';

export const HANDLER = 'index.handler';
/** The least that gets a whole vCPU. */
export const DEFAULT_MEMORY_MB = 1769;
/** Below the 30 s that API Gateway waits. */
export const DEFAULT_TIMEOUT_SECONDS = 25;
/** AWS advises at least these two: a visibility timeout of six function timeouts, and five deliveries. */
export const QUEUE_VISIBILITY_FACTOR = 6;
export const MAX_RECEIVE_COUNT = 5;

/** About five times what the largest upload takes at the default memory. */
const SECONDS_FOR_A_MESSAGE = 6;
export const MAX_QUEUE_BATCH_SIZE = 10;

/** As many messages as are sure to be done in time. One that is given back unstarted uses up one of its deliveries. */
export function queueBatchSize(timeoutSeconds: number): number {
  return Math.min(Math.max(1, Math.floor(timeoutSeconds / SECONDS_FOR_A_MESSAGE)), MAX_QUEUE_BATCH_SIZE);
}
