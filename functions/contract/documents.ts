import type { Result } from '../solver/solve.ts';

// These are the types of the JSON documents that the function writes. The library exports them, so this file must
// import no type from another package.

/**
 * The JSON reply, which is also what `answer.json` holds for a solved run. A file with one row gives a top-level
 * `answer`, and a file with more rows gives `results`. To read either shape, use `reply.results ?? [reply]`.
 */
export type Reply = ReplyBase & ((ReplyResult & { readonly results?: undefined }) | BatchResults);

interface ReplyBase {
  /** The id of the run. Its log line and its stored objects have the same id. */
  readonly runId: string;
  /** The file that this answers, if the request was an upload. */
  readonly upload?: UploadVersion;
  /** What the reader guessed. Only an `answer.json` that was stored before version 2 can have this field. */
  readonly warnings?: readonly string[];
  /** One entry for each different header, or set of JSON keys, in the input. It is present only if the reply has kept columns. */
  readonly tables?: readonly { readonly columns: readonly string[] }[];
  /** The `s3://` addresses of the run's objects, if it was stored. `answer.json` itself does not have this field. */
  readonly stored?: Stored;
}

export interface Stored {
  readonly answer: string;
  readonly log: string;
}

/** Tells one upload to a key from another. Both values are exactly as S3 returned them to the uploader. */
export interface UploadVersion {
  /** It includes S3's double quotes. */
  readonly etag: string;
  /** It is absent if the bucket keeps no versions. */
  readonly versionId?: string;
}

interface BatchResults {
  /** One result for each puzzle, in the order of the request. */
  readonly results: readonly ReplyResult[];
}

interface ReplyResult extends Result {
  /** The index in `tables` of the table that this row came from. It is present only if the row has kept columns. */
  readonly table?: number;
  /** The row's cells, in the order of that table's columns. */
  readonly cells?: readonly string[];
}

/**
 * The error document, as RFC 9457 defines it. It is also what `answer.json` holds for a refused run. To tell a
 * `Problem` from a `Reply`, test for `'status' in document`.
 */
export interface Problem {
  readonly type: 'about:blank';
  /** The name of the HTTP status, such as `Bad Request`. */
  readonly title: string;
  /** The HTTP status, such as 400. */
  readonly status: number;
  /** What is wrong, and usually what to do about it. */
  readonly detail: string;
  /** The field that is wrong, such as `W`, if there is just one. */
  readonly field?: string;
  readonly runId: string;
  /** The file that was refused, if the request was an upload. */
  readonly upload?: UploadVersion;
  /** For an invalid request, the error in each bad row or item, up to 20. `detail` and `field` repeat the first. */
  readonly errors?: readonly Pick<Problem, 'detail' | 'field'>[];
  /** Present if the request has more errors than `errors` lists. */
  readonly moreErrors?: true;
}

/** How a request reached the function. */
export type Trigger = 'http' | 'invoke' | 'sqs' | 'sns' | 'eventbridge' | 's3';

/** What `log.json` holds. */
export interface RunLog {
  /** A change that could break a reader of the stored objects needs a new version. */
  readonly formatVersion: 1;
  readonly runId: string;
  readonly trigger: Trigger;
  /** The file that was read, if the request was an upload. */
  readonly upload?: UploadVersion;
  readonly status: 'solved' | 'refused';
  /** When the run began, in ISO 8601. */
  readonly startedAt: string;
  /** How long the run took until storing began. */
  readonly durationMs: number;
  /** The first 4,096 characters of the input. It is empty if JSON that could not be read may have said not to store. */
  readonly input: string;
  /** True if `input` is not all of the input. */
  readonly inputTruncated: boolean;
  /** Why the request was refused, if it was. */
  readonly error?: string;
  /** Lambda's request id. */
  readonly requestId: string;
  /** The version of erehwon-tolls that wrote this. */
  readonly version: string;
}
