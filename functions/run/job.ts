import type { Trigger } from '../contract/documents.ts';
import type { InvalidRequest } from '../contract/errors.ts';
import type { Format } from '../reply/writer.ts';
import type { ReadOptions, SolveRequest } from '../request/index.ts';
import type { Result } from '../solver/solve.ts';
import type { Written } from '../storage/storage.ts';

// These types describe what a trigger passes to `run`, and what it gets back.

/** One request, and what to do with it. */
export interface Job extends ReadOptions {
  /** The run's id, which the sender already knows, such as a message id or an upload's name. */
  readonly runId: string;
  readonly trigger: Trigger;
  readonly source: Input | Upload;
  /** The format of the reply, if the sender waits for one. */
  readonly format?: Format;
  /** If true, answers and refusals are both stored, unless the request says not to store. */
  readonly storeByDefault?: boolean;
  /** Store `answer.csv` as well. */
  readonly storeCsv?: boolean;
}

export interface Invocation {
  readonly requestId: string;
  /** The time at which work must stop, in epoch milliseconds. It leaves time to report what was not done. */
  readonly deadline: number;
}

/** Everything that the steps of a run need to know. */
export interface RunContext extends Job, Invocation {
  readonly startedAt: number;
}

export interface Input {
  /** The request, as bytes, text or a JSON value. */
  readonly input: unknown;
  /** The request as it arrived, before any parsing. It is used for `log.json`. */
  readonly rawInput: unknown;
  /**
   * Set if the trigger already knows that the input is invalid. The job is still run, so that the refusal is stored and
   * logged.
   */
  readonly refusal?: InvalidRequest;
}

/** An input that is still in S3. */
export interface Upload {
  readonly bucket: string;
  /** The keys to try, likeliest first. There can be two, since an event may or may not have URL-encoded the key. */
  readonly keys: readonly string[];
}

/** A request's answers, in each form that the job needs. The other forms are empty or undefined. */
export interface Answers {
  readonly request: SolveRequest;
  /** The answer to the request's last puzzle. */
  readonly lastAnswer: number | undefined;
  /** The reply, in the job's format. */
  readonly reply: Buffer | string;
  /** The results as values, if the job's format collects them. */
  readonly results: readonly Result[] | undefined;
  /** The JSON document, if the reply is JSON or the run is stored. */
  readonly json: Buffer | string;
  /** The content of `answer.csv`, if that is stored. */
  readonly csv: Buffer | string | undefined;
}

/**
 * How a run ended. `written` says what was stored. If storing was skipped on purpose, `skipReason` says why.
 * A failed run still has `answers` if its puzzles were solved and only the storing failed.
 */
export type Outcome = { readonly runId: string; readonly written?: Written; readonly skipReason?: string } & (
  | { readonly status: 'solved'; readonly answers: Answers; readonly error?: undefined }
  | { readonly status: 'refused' | 'failed'; readonly answers?: Answers; readonly error: Error }
);

/** A run that is solved or refused, and has yet to be stored. */
export interface PendingRun {
  readonly outcome: Outcome;
  readonly isToBeStored: boolean;
  /** The input, for `log.json`. */
  readonly inputForLog: unknown;
}
