import { BUCKET_VARIABLE } from '../contract/constants.ts';
import { StorageUnavailable } from '../contract/errors.ts';
import { MAX_BYTES } from '../contract/limits.ts';
import { quote } from '../util/text.ts';
import { keyOf } from './keys.ts';
import type { S3Object } from './s3.ts';

// What a run does with S3. Each step ends by the deadline, or throws `StorageUnavailable` with S3's own error.

type S3 = typeof import('./s3.ts');

/** Over all the attempts of one step. It should not use up a long timeout, nor outlast API Gateway's patience. */
const LONGEST_WAIT_MS = 10_000;

export interface RunObjects {
  readonly log: string;
  readonly csv: Buffer | string | undefined;
  readonly answer: Buffer | string;
}

export interface Written {
  readonly stored: { readonly answer: string; readonly log: string };
  /** A write took several attempts, so one of them may still be on its way. */
  readonly wasRetried: boolean;
}

/** Empty when storage is off. */
export function bucketName(): string {
  return process.env[BUCKET_VARIABLE] ?? '';
}

/** The first of `keys` that is there. If none is, the error is that of the first, which its sender knows. */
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
    // This is retried like any failure, since a new versioned bucket can hide an object for some minutes.
    throw new StorageUnavailable(`${failure}: it is gone, or the function may not read it`, { cause });
  });
}

/** What has become of an upload since it was read. */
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

/** Writes `answer.json` last, so whoever sees it appear can count on the others. Undefined if that was left as it was. */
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

/** Loads the S3 client on first use, and puts one time limit over the calls, their retries and their bodies. */
async function withS3Timeout<T>(
  failure: string,
  deadline: number,
  work: (s3: S3, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const wait = Math.min(LONGEST_WAIT_MS, deadline - Date.now());
  if (wait <= 0) throw new StorageUnavailable(`${failure}: time ran short`);
  const aborter = new AbortController();
  const timer = setTimeout(() => aborter.abort(), wait);
  // The SDK does not watch the signal while it sleeps between retries, hence the race.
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

/** Says what went wrong with a call to S3. The SDK names a reset `TimeoutError` too, so the system's code is read first. */
function describeFailure({ name, code, syscall }: NodeJS.ErrnoException): string {
  if (code === 'ECONNRESET' || code === 'EPIPE') return 'the connection to S3 was reset';
  if (name === 'TimeoutError') return 'S3 did not answer in time';
  return syscall ? 'S3 could not be reached' : 'S3 failed';
}
