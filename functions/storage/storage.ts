import { BUCKET_VARIABLE } from '../contract/constants.ts';
import { StorageUnavailable } from '../contract/errors.ts';
import { MAX_BYTES } from '../contract/limits.ts';
import { quote } from '../util/text.ts';
import { keyOf } from './keys.ts';
import type { S3Object } from './s3.ts';

// This file has the steps that a run takes in S3. Each one either ends by the deadline, or throws `StorageUnavailable`
// with S3's own error as its cause.

type S3 = typeof import('./s3.ts');

/**
 * The most time for one step, including its retries. This limit keeps a step from using up a long function timeout, or
 * outlasting API Gateway's 30 s.
 */
const LONGEST_WAIT_MS = 10_000;

export interface RunObjects {
  readonly log: string;
  readonly csv: Buffer | string | undefined;
  readonly answer: Buffer | string;
}

export interface Written {
  readonly stored: { readonly answer: string; readonly log: string };
  /** True if a write took several attempts. An abandoned attempt may then still reach S3. */
  readonly wasRetried: boolean;
}

/** Returns the bucket's name, or an empty string if storage is off. */
export function bucketName(): string {
  return process.env[BUCKET_VARIABLE] ?? '';
}

/**
 * Reads the first of `keys` that exists. If none does, the error names the first key, which is the spelling that the
 * sender knows.
 */
export function readUpload(bucket: string, keys: readonly string[], deadline: number): Promise<S3Object> {
  const failure = `the upload ${quote(keys[0])} was not read`;
  return withS3Timeout(failure, deadline, async (s3, signal) => {
    let cause: unknown;
    for (const key of keys) {
      try {
        return await s3.getObject(bucket, key, MAX_BYTES, signal);
      } catch (error) {
        if (!s3.mayBeMissing(error)) throw error;
        cause ??= error;
      }
    }
    // Treat a missing upload as a failure, so that the event is retried. A new versioned bucket can hide an object for
    // some minutes.
    throw new StorageUnavailable(`${failure}: it is gone, or the function may not read it`, { cause });
  });
}

/** Checks whether an upload has been replaced or deleted since it was read. */
export function checkUpload(
  { bucket, key, etag }: S3Object,
  deadline: number,
): Promise<'same' | 'replaced' | 'gone or denied'> {
  return withS3Timeout(`the upload ${quote(key)} was not checked for a newer one`, deadline, async (s3, signal) => {
    try {
      return (await s3.getEtag(bucket, key, signal)) === etag ? 'same' : 'replaced';
    } catch (error) {
      if (s3.mayBeMissing(error)) return 'gone or denied';
      throw error;
    }
  });
}

/**
 * Writes a run's objects. `answer.json` goes last, so that the others exist once it appears.
 * Returns undefined if `mayOverwrite` is false and `answer.json` was already there.
 */
export function writeRun(
  runId: string,
  { log, csv, answer }: RunObjects,
  mayOverwrite: boolean,
  deadline: number,
): Promise<Written | undefined> {
  return withS3Timeout('the result was not stored', deadline, async (s3, signal) => {
    let wasRetried = false;
    const put = async (key: string, body: Buffer | string, type: string): Promise<boolean> => {
      const attempts = await s3.putObject(bucketName(), { key, body, type, mayOverwrite }, signal);
      wasRetried ||= (attempts ?? 0) > 1;
      return attempts !== undefined;
    };
    const [logKey, answerKey] = [keyOf(runId, 'log.json'), keyOf(runId, 'answer.json')];
    await put(logKey, log, 'application/json');
    if (csv) await put(keyOf(runId, 'answer.csv'), csv, 'text/csv; charset=utf-8');
    if (!(await put(answerKey, answer, 'application/json'))) return undefined;
    return {
      stored: { answer: `s3://${bucketName()}/${answerKey}`, log: `s3://${bucketName()}/${logKey}` },
      wasRetried,
    };
  });
}

/**
 * Runs `work` with the S3 module, under one time limit for all its calls, retries and downloads. If `work` fails, this
 * throws `StorageUnavailable`, with a message that starts with the text in `failure`.
 */
async function withS3Timeout<T>(
  failure: string,
  deadline: number,
  work: (s3: S3, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const wait = Math.min(LONGEST_WAIT_MS, deadline - Date.now());
  if (wait <= 0) throw new StorageUnavailable(`${failure}: time ran short`);
  const aborter = new AbortController();
  const timer = setTimeout(() => aborter.abort(), wait);
  // Race the work against the signal, because the SDK ignores the signal while it sleeps between retries.
  const timeout = new Promise<never>((_, reject) => aborter.signal.addEventListener('abort', reject));
  const working = import('./s3.ts').then((s3) => {
    s3.closeStaleConnections();
    return work(s3, aborter.signal);
  });
  try {
    return await Promise.race([working, timeout]);
  } catch (cause) {
    if (cause instanceof StorageUnavailable) throw cause;
    if (aborter.signal.aborted) throw new StorageUnavailable(`${failure}: S3 did not answer in time`);
    throw new StorageUnavailable(`${failure}: ${describeFailure(cause as NodeJS.ErrnoException)}`, { cause });
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Says what went wrong with a call to S3. `code` is tested before `name`, because the SDK also gives the name
 * `TimeoutError` to a connection that was reset.
 */
function describeFailure({ name, code, syscall }: NodeJS.ErrnoException): string {
  if (code === 'ECONNRESET' || code === 'EPIPE') return 'the connection to S3 was reset';
  if (name === 'TimeoutError') return 'S3 did not answer in time';
  return syscall ? 'S3 could not be reached' : 'S3 failed';
}
