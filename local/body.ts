import type { IncomingMessage } from 'node:http';

/**
 * Reads a request's body, or returns undefined if the body is larger than `maxBytes`. An oversized body is still read
 * to its end, so that the sender receives the error reply.
 */
export async function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= maxBytes) chunks.push(chunk);
  }
  return size <= maxBytes ? Buffer.concat(chunks) : undefined;
}
