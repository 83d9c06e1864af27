import type { Trigger } from '../contract/documents.ts';
import type { InvalidRequest } from '../contract/errors.ts';
import type { Format } from '../reply/writer.ts';
import type { ReadOptions, SolveRequest } from '../request/index.ts';
import type { Result } from '../solver/solve.ts';
import type { Written } from '../storage/storage.ts';

// What a trigger gives to `run`, and what it gets back.

/** One request, and what to do with it. */
export interface Job extends ReadOptions {
  /** The id that the sender knows it by. */
  readonly runId: string;
  readonly trigger: Trigger;
  readonly source: Input | Upload;
  /** The format of the reply, if the sender waits for one. */
  readonly format?: Format;
  /** A `store` flag that came beside the input, such as in a query. */
  readonly store?: boolean;
  /** Store answers unless the request says not to, and store refusals too. */
  readonly storeByDefault?: boolean;
  /** Store `answer.csv` as well. */
  readonly storeCsv?: boolean;
}

export interface Invocation {
  readonly requestId: string;
  /** When work must stop, in epoch milliseconds, so that there is still time to say what was not done. */
  readonly deadline: number;
}

/** What each step of a run is given. */
export interface RunContext extends Job, Invocation {
  readonly startedAt: number;
}

export interface Input {
  /** Bytes, text or a JSON value. */
  readonly input: unknown;
  /** The same before any parsing, for the log. */
  readonly rawInput: unknown;
  /** Why it holds no request. It is run all the same, so that the refusal is stored and logged. */
  readonly refusal?: InvalidRequest;
}

/** An input that is still in S3. */
export interface Upload {
  readonly bucket: string;
  /** The keys to try, likeliest first. An event may or may not have URL-encoded the key. */
  readonly keys: readonly string[];
}

/** A request's answers, in each form that is wanted. The others are empty. */
export interface Answers {
  readonly request: SolveRequest;
  /** The only one, unless the request is a batch. */
  readonly lastAnswer: number | undefined;
  /** In the job's format, if it has one. */
  readonly reply: Buffer | string;
  /** As values, if that format collects them. */
  readonly results: readonly Result[] | undefined;
  /** As JSON, if that is the reply's format or the run is stored. */
  readonly json: Buffer | string;
  /** As `answer.csv`, if that is stored. */
  readonly csv: Buffer | string | undefined;
}

/** `written` says what was stored, or `skipReason` why it was held back. A run that failed has `answers` if only the storing did. */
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
