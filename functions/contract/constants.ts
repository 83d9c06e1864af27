// The function, the stack and the local server all use these constants, so that they agree.

export const ROUTES = ['GET /', 'POST /', 'GET /solve', 'POST /solve', 'GET /openapi.json'] as const;
export type Route = (typeof ROUTES)[number];

export const INPUTS_PREFIX = 'inputs/';
export const RUNS_PREFIX = 'runs/';
export const BUCKET_VARIABLE = 'BUCKET_NAME';
/** The construct sets this environment variable to `false` when its prop `deadLetterRefusals` is false. */
export const DEAD_LETTER_REFUSALS_VARIABLE = 'DEAD_LETTER_REFUSALS';
/** The construct sets this environment variable to `false` for a public API, unless its prop `publicStorage` is true. */
export const HTTP_STORAGE_VARIABLE = 'HTTP_STORAGE';
export const SOLVE_DETAIL_TYPE = 'Solve Requested';

export const DEFAULT_STACK_NAME = 'ErehwonStack';
export const HANDLER = 'index.handler';
/**
 * AWS advises that a queue's visibility timeout be at least six times the function's timeout, and that each message get
 * at least five deliveries.
 */
export const QUEUE_VISIBILITY_FACTOR = 6;
export const MAX_RECEIVE_COUNT = 5;
