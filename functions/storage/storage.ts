import { BUCKET_VARIABLE } from '../contract/constants.ts';
import { StorageUnavailable } from '../contract/errors.ts';
import { printable } from '../util/text.ts';
import { keyOf, type ObjectName } from './keys.ts';
import type { Missing, Put, PutResult, S3Object } from './s3.ts';

// This file has the calls that a run makes to S3. Each one either ends by the deadline, or throws `StorageUnavailable`
// with S3's own error as its cause.

type S3 = typeof import('./s3.ts');

/** The most time for one call, with its retries, so that a call cannot use up a long function timeout. */
const LONGEST_WAIT_MS = 10_000;

export interface Place {
  readonly bucket: string;
  readonly key: string;
}

/** Returns the bucket's name, or an empty string if storage is off. */
export function bucketName(): string {
  return process.env[BUCKET_VARIABLE] ?? '';
}

/** Returns the place of one of a run's objects. */
export function placeOf(runId: string, name: ObjectName): Place {
  return { bucket: bucketName(), key: keyOf(runId, name) };
}

/** Reads an object. If it has more than `maxBytes`, its content is left out. */
export function get({ bucket, key }: Place, maxBytes: number, deadline: number): Promise<S3Object | Missing> {
  return callS3(`${printable(key)} was not read`, deadline, (s3, signal) =>
    s3.getObject(bucket, key, maxBytes, signal),
  );
}

/** Reads an object's ETag and metadata. */
export function head({ bucket, key }: Place, deadline: number): Promise<S3Object | Missing> {
  return callS3(`${printable(key)} was not read`, deadline, (s3, signal) => s3.headObject(bucket, key, signal));
}

/** Writes an object to our own bucket. */
export function put(object: Put, deadline: number): Promise<PutResult> {
  return callS3('the result was not stored', deadline, (s3, signal) => s3.putObject(bucketName(), object, signal));
}

/**
 * Runs `work` with the S3 module, under one time limit for its call, its retries and its download. If `work` fails, this
 * throws `StorageUnavailable`, with a message that starts with the text in `failure`.
 */
async function callS3<T>(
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
