import type { InvalidRequest } from '../contract/errors.ts';
import { CALL_LIMITS, EVENT_LIMITS } from '../contract/limits.ts';
import type { Solved } from '../reply/answers.ts';
import type { Format } from '../reply/formats.ts';
import type { ReadOptions } from '../request/request.ts';
import type { Storage, Written } from '../storage/storage.ts';
import type { Invocation } from './invocation.ts';

// What a trigger gives to `run`, and what it gets back.

export type Trigger = 'http' | 'invoke' | 'sqs' | 'sns' | 'eventbridge' | 's3';

/** One request, and the id that its sender knows it by. */
export interface Job {
  readonly runId: string;
  readonly trigger: Trigger;
  readonly source: Inline | Upload | Refused;
}

/** The request came in the event itself. */
export interface Inline {
  readonly kind: 'inline';
  /** Bytes, text or a JSON value. */
  readonly input: unknown;
  /** The same before any parsing, for the log. */
  readonly sent: unknown;
}

/** The request is an object in S3. */
export interface Upload {
  readonly kind: 'upload';
  readonly bucket: string;
  /** The keys to try, likeliest first. An event may or may not have URL-encoded the key. */
  readonly keys: readonly string[];
}

/** The event holds no request. It is run all the same, so that the refusal is stored and logged. */
export interface Refused {
  readonly kind: 'refused';
  readonly refusal: InvalidRequest;
  readonly sent: unknown;
}

export function inline(input: unknown, sent: unknown = input): Inline {
  return { kind: 'inline', input, sent };
}

export function refused(refusal: InvalidRequest, sent?: unknown): Refused {
  return { kind: 'refused', refusal, sent };
}

export interface RunOptions extends ReadOptions {
  /** Store answers unless the request says not to, and store refusals too. */
  readonly storeByDefault: boolean;
  /** A `store` flag that came beside the input, such as in a query. */
  readonly store?: boolean;
  /** The format that the reply will have. A request that it cannot hold is refused before anything is stored. */
  readonly format?: Format;
  /** Awaited before the input is read, for a trigger that runs several jobs at once. */
  readonly waitForTurn?: (input: unknown) => Promise<void>;
}

/** For HTTP and direct invokes, whose sender waits for the reply. */
export const CALL_OPTIONS: RunOptions = { limits: CALL_LIMITS, storeByDefault: false };
/** For events, whose sender looks in the bucket. */
export const EVENT_OPTIONS: RunOptions = { limits: EVENT_LIMITS, storeByDefault: true };

/** One try at a job. */
export interface Attempt {
  readonly trigger: Trigger;
  readonly invocation: Invocation;
  readonly startedAt: number;
}

/** What each step of a run is given. */
export interface Context extends Attempt {
  readonly options: RunOptions;
  readonly storage: Storage;
  readonly isUpload: boolean;
}

export interface Success extends Solved {
  readonly status: 'solved';
  /** Undefined if it was not to be stored. */
  readonly written: Written | undefined;
}

export type Outcome =
  | Success
  | (Solved & { readonly status: 'unstored'; readonly error: Error })
  | { readonly status: 'refused'; readonly runId: string; readonly error: Error; readonly written: Written | undefined }
  | { readonly status: 'failed'; readonly runId: string; readonly error: Error };
