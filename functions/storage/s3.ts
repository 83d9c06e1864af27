import { addAbortSignal, Readable } from 'node:stream';
import {
  GetObjectCommand,
  HeadObjectCommand,
  PutObjectCommand,
  S3Client,
  S3ServiceException,
} from '@aws-sdk/client-s3';
import { AGENTS } from './connections.ts';

// This is the only module that uses the AWS SDK. The bundle keeps it in a separate file, so that the SDK is not loaded
// if storage is off.

export { closeStaleConnections } from './connections.ts';

export interface S3Object {
  readonly bucket: string;
  readonly key: string;
  readonly etag: string | undefined;
  /** The object's content. It is undefined if the object is too large to read. */
  readonly bytes: Uint8Array | undefined;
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

const MAX_CONFLICTS = 2;
const UNSUPPORTED_CHECKSUM = /^x-amz-checksum-(?!(?:crc32c?|crc64nvme|sha1|sha256|md5|type)$)/;

/**
 * Runs one pretend write through the SDK, so that V8 has compiled the SDK's code before the first real write. The
 * client has made-up settings and a fake transport, so it needs no credentials, no region and no network.
 */
export async function warmUp(): Promise<void> {
  const offline = new S3Client({
    region: 'us-east-1',
    credentials: { accessKeyId: 'none', secretAccessKey: 'none' },
    defaultsMode: 'standard',
    requestHandler: { handle: async () => ({ response: { statusCode: 200, headers: {}, body: Readable.from([]) } }) },
  });
  // Ignore any error. If the function's settings are wrong, a real call will report it.
  await offline.send(new PutObjectCommand({ Bucket: 'none', Key: 'none', Body: Buffer.from('{}') })).catch(() => {});
}

export interface Put {
  readonly key: string;
  readonly body: Buffer | string;
  readonly type: string;
  readonly mayOverwrite: boolean;
}

/**
 * Writes an object, and returns the number of attempts that it took. Returns undefined if `mayOverwrite` is false and
 * the key exists.
 */
export async function putObject(
  Bucket: string,
  { key, body, type, mayOverwrite }: Put,
  abortSignal: AbortSignal,
): Promise<number | undefined> {
  // Convert text to bytes once. The SDK would encode it again for each checksum, and once more to send it.
  const Body = typeof body === 'string' ? Buffer.from(body) : body;
  const sender = Body.length > LARGE_BODY ? largeBodyClient : client;
  const IfNoneMatch = mayOverwrite ? undefined : '*';
  const command = new PutObjectCommand({ Bucket, Key: key, Body, ContentType: type, IfNoneMatch });
  for (let conflicts = 0; ; conflicts++) {
    try {
      return (await sender.send(command, { abortSignal })).$metadata.attempts ?? 1;
    } catch (error) {
      if (!mayOverwrite && hasStatus(error, 412)) return undefined;
      // Retry after a 409, which means that another request for this key was under way. S3 asks for a retry in that
      // case, but the SDK does not retry by itself.
      if (!hasStatus(error, 409) || conflicts === MAX_CONFLICTS) throw error;
    }
  }
}

export async function getObject(
  bucket: string,
  key: string,
  limit: number,
  abortSignal: AbortSignal,
): Promise<S3Object> {
  const command = new GetObjectCommand({ Bucket: bucket, Key: key });
  let bytes: Uint8Array | undefined;
  // Read the body inside the SDK's retry loop, so that a download that stalls midway is retried too.
  command.middlewareStack.add(
    (next) => async (args) => {
      const result = await next(args);
      const body = addAbortSignal(abortSignal, result.output.Body as Readable);
      if ((result.output.ContentLength ?? 0) <= limit) bytes = Buffer.concat(await body.toArray());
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
  const { ETag } = await client.send(command, { abortSignal });
  return { bucket, key, etag: ETag, bytes };
}

export async function getEtag(Bucket: string, Key: string, abortSignal: AbortSignal): Promise<string | undefined> {
  return (await client.send(new HeadObjectCommand({ Bucket, Key }), { abortSignal })).ETag;
}

/** Whether an error may mean that the key does not exist. Without s3:ListBucket, S3 answers 403 for a missing key. */
export function mayBeMissing(error: unknown): boolean {
  return hasStatus(error, 403, 404);
}

function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof S3ServiceException && statuses.includes(error.$metadata.httpStatusCode ?? 0);
}
