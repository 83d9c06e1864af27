import { addAbortSignal, Readable } from 'node:stream';
import {
  GetObjectCommand,
  HeadObjectCommand,
  type HeadObjectOutput,
  PutObjectCommand,
  S3Client,
  S3ServiceException,
} from '@aws-sdk/client-s3';
import { AGENTS } from './connections.ts';

// This is the only module that uses the AWS SDK. The bundle keeps it in a separate file, so that the SDK is not loaded
// if storage is off.

export { closeStaleConnections } from './connections.ts';

export interface S3Object {
  readonly isMissing?: false;
  readonly etag: string;
  /** It is undefined if the bucket keeps no versions. */
  readonly versionId: string | undefined;
  readonly metadata: Readonly<Record<string, string>>;
  /** The object's content. It is undefined after a HEAD, or if the object is too large to read. */
  readonly bytes?: Uint8Array;
}

/** S3 answered 403 or 404. Without s3:ListBucket, a key that does not exist cannot be told from a denial. */
export interface Missing {
  readonly isMissing: true;
  readonly cause: unknown;
}

/**
 * Creates a client that gives up an attempt once its connection has been silent for `ms`. The SDK makes up to three
 * attempts.
 */
function clientWithIdleTimeout(ms: number): S3Client {
  return new S3Client({ requestHandler: { ...AGENTS, connectionTimeout: ms, socketTimeout: ms } });
}

const client = clientWithIdleTimeout(2000);

/**
 * A body of more bytes than this is sent by `largeBodyClient`, which has a longer idle timeout. While the system sends
 * the end of a body from its socket buffer, Node sees no activity, and counts the connection as idle.
 */
const LARGE_BODY = 512 * 1024;
const largeBodyClient = clientWithIdleTimeout(4000);

const UNSUPPORTED_CHECKSUM = /^x-amz-checksum-(?!(?:crc32c?|crc64nvme|sha1|sha256|md5|type)$)/;

/**
 * Runs one pretend write through the SDK, so that V8 has compiled the SDK's code before the first real write. The
 * client has made-up settings and a fake transport, so it needs no credentials, no region and no network.
 */
export async function warmUp(Metadata: Record<string, string>): Promise<void> {
  const offline = new S3Client({
    region: 'us-east-1',
    credentials: { accessKeyId: 'none', secretAccessKey: 'none' },
    defaultsMode: 'standard',
    requestHandler: { handle: async () => ({ response: { statusCode: 200, headers: {}, body: Readable.from([]) } }) },
  });
  const put = { Bucket: 'none', Key: 'none', Body: Buffer.from('{}'), Metadata, IfNoneMatch: '*' };
  // Ignore any error. If the function's settings are wrong, a real call will report it.
  await offline.send(new PutObjectCommand(put)).catch(() => {});
}

export interface Put {
  readonly key: string;
  readonly body: Buffer | string;
  readonly type: string;
  readonly metadata: Record<string, string>;
  /** The ETag of the object to replace. Without it, the write succeeds only if the key is free. */
  readonly replaces?: string;
}

export interface PutResult {
  /** False if the key did not hold what the write expected. */
  readonly isWritten: boolean;
  /** True if the write took several attempts. An abandoned attempt may then still reach S3. */
  readonly wasRetried: boolean;
}

export async function putObject(
  Bucket: string,
  { key, body, type, metadata, replaces }: Put,
  abortSignal: AbortSignal,
): Promise<PutResult> {
  // Convert text to bytes once. The SDK would encode it again for each checksum, and once more to send it.
  const Body = typeof body === 'string' ? Buffer.from(body) : body;
  const sender = Body.length > LARGE_BODY ? largeBodyClient : client;
  const condition = replaces === undefined ? { IfNoneMatch: '*' } : { IfMatch: replaces };
  const command = new PutObjectCommand({ Bucket, Key: key, Body, ContentType: type, Metadata: metadata, ...condition });
  const { $metadata } = await sender.send(command, { abortSignal }).catch((error: S3ServiceException) => {
    // 412 means that the condition failed, and 409 that another request for the key was under way. NoSuchKey means that
    // the object to replace is gone.
    if (hasStatus(error, 412, 409) || error.name === 'NoSuchKey') return error;
    throw error;
  });
  return { isWritten: $metadata.httpStatusCode === 200, wasRetried: ($metadata.attempts ?? 1) > 1 };
}

export function getObject(
  Bucket: string,
  Key: string,
  maxBytes: number,
  abortSignal: AbortSignal,
): Promise<S3Object | Missing> {
  const command = new GetObjectCommand({ Bucket, Key });
  let bytes: Uint8Array | undefined;
  // Read the body inside the SDK's retry loop, so that a download that stalls midway is retried too.
  command.middlewareStack.add(
    (next) => async (args) => {
      const result = await next(args);
      const body = addAbortSignal(abortSignal, result.output.Body as Readable);
      if ((result.output.ContentLength ?? 0) <= maxBytes) bytes = Buffer.concat(await body.toArray());
      // Close a body that is too large. Left unread, it would hold one of the pool's fifty sockets.
      else body.destroy();
      return result;
    },
    { step: 'finalizeRequest', priority: 'low' },
  );
  // Remove the header of any checksum that the SDK cannot verify, such as SHA-512, because the SDK would throw on it.
  // The SDK still verifies the other checksums.
  command.middlewareStack.add(
    (next) => async (args) => {
      const result = await next(args);
      const { headers } = result.response as { headers: Record<string, string> };
      for (const name of Object.keys(headers)) if (UNSUPPORTED_CHECKSUM.test(name)) delete headers[name];
      return result;
    },
    { step: 'deserialize', priority: 'low' },
  );
  return client.send(command, { abortSignal }).then((output) => ({ ...toS3Object(output), bytes }), toMissing);
}

export function headObject(Bucket: string, Key: string, abortSignal: AbortSignal): Promise<S3Object | Missing> {
  return client.send(new HeadObjectCommand({ Bucket, Key }), { abortSignal }).then(toS3Object, toMissing);
}

function toS3Object({ ETag = '', VersionId, Metadata = {} }: HeadObjectOutput): S3Object {
  return { etag: ETag, versionId: VersionId, metadata: Metadata };
}

function toMissing(cause: unknown): Missing {
  if (hasStatus(cause, 403, 404)) return { isMissing: true, cause };
  throw cause;
}

function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof S3ServiceException && statuses.includes(error.$metadata.httpStatusCode ?? 0);
}
