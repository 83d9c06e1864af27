import type { Stored, Trigger, UploadVersion } from '../contract/documents.ts';
import type { InvalidRequest } from '../contract/errors.ts';
import type { Format } from '../reply/writer.ts';
import type { ReadOptions, SolveRequest } from '../request/index.ts';
import type { Result } from '../solver/solve.ts';
import type { Place } from '../storage/storage.ts';

// These types describe what a trigger passes to `run`, and what it gets back.

/** One request, and what to do with it. */
export interface Job<Source = Input | Upload> extends ReadOptions {
  /** The run's id, unless the request names another. The sender knows it, as a message id or an upload's name. */
  readonly runId: string;
  readonly trigger: Trigger;
  readonly source: Source;
  /** The format of the reply, if the sender waits for one. */
  readonly format?: Format;
  /** Whether a reply is small enough to send. If it is not, the request is refused before anything is stored. */
  readonly fitsReply?: (reply: Buffer | string) => boolean;
  /** If true, answers and refusals are both stored, unless the request says not to store. */
  readonly storeByDefault?: boolean;
}

export interface Invocation {
  readonly requestId: string;
  /** The time at which work must stop, in epoch milliseconds. It leaves time to report what was not done. */
  readonly deadline: number;
}

/** Everything that the steps of a run need to know. */
export interface RunContext extends Job, Invocation {
  readonly startedAt: number;
  /** For an upload, the version that was read. */
  readonly upload?: UploadVersion;
}

export interface Input {
  /** The request, as bytes, text or a JSON value. */
  readonly input: unknown;
  /** What `log.json` shows, if that is not `input`: for example, a message's text from before it was parsed. */
  readonly inputForLog?: unknown;
  /**
   * Set if the trigger already knows that the input is invalid. The job is still run, so that the refusal is stored and
   * logged.
   */
  readonly refusal?: InvalidRequest;
}

/** An input that is still in S3, as its event describes it. The key may hold a newer upload by now. */
export interface Upload extends Place {
  readonly version: UploadVersion | undefined;
  /** S3's number for the event. It orders the events of one key. */
  readonly sequencer: string | undefined;
}

/** A request's answers, in each form that the job needs. The other forms are empty or undefined. */
export interface Answers {
  readonly request: SolveRequest;
  /** The answer to the request's last puzzle. */
  readonly lastAnswer: number | undefined;
  /** The reply, in the job's format. */
  readonly reply: Buffer | string;
  /** The results as values, if the job's format collects them. */
  readonly results: readonly Result[];
  /** The JSON document, if the reply is JSON or the run is stored. */
  readonly json: Buffer | string;
  /** The content of `answer.csv`, if that is stored. */
  readonly csv: Buffer | string | undefined;
}

/** How a run ended. */
export type Outcome = Solved | Unsolved;

export interface Solved extends Ending {
  readonly status: 'solved';
  readonly answers: Answers;
  readonly error?: undefined;
}

interface Unsolved extends Ending {
  readonly status: 'refused' | 'failed';
  /** A failed run still has answers if only the storing failed. */
  readonly answers?: Answers;
  readonly error: Error;
}

/** How the run of an upload's event ended, if there was nothing left to do. */
export interface Skipped extends Ending {
  readonly status: 'skipped';
  readonly answers?: undefined;
  readonly error?: undefined;
}

interface Ending {
  readonly runId: string;
  /** Where the result is, whether this run wrote it or an earlier try did. */
  readonly stored?: Stored;
  /** Why an earlier result was left in place. */
  readonly notStored?: string;
}

/** A run that has been read and solved, as far as it could be, and has yet to be stored. */
export interface PendingRun {
  readonly outcome: Outcome;
  readonly isToBeStored: boolean;
  /** The input, for `log.json`. It is undefined if it is to be left out. */
  readonly inputForLog: unknown;
}
