import { REMEMBERED_CONTENT, REMEMBERED_NAME, type RememberedFile } from '../../reply/page/page.ts';
import { isGzip } from '../../request/index.ts';
import type { HttpRequest } from './http-request.ts';

// A browser forgets a chosen file once its form is sent, and a page with no script cannot choose it again. So the page
// remembers that file, compressed, in a hidden field.

/**
 * The most characters of base64 that a remembered file may take. The browser sends the remembered file back in its next
 * request, which must have room for a newly chosen file too.
 */
const LONGEST_REMEMBERED = 1024 * 1024;

/**
 * Uses the remembered file as the request's body, unless the user has entered text or chosen a file. Even an empty file
 * counts as a choice.
 */
export function withRememberedFile(request: HttpRequest): HttpRequest {
  const hidden = (name: string): string => request.pairs.find(([key]) => key === name)?.[1] ?? '';
  if (request.bodies.length > 0 || request.fileName || !hidden(REMEMBERED_CONTENT)) return request;
  return { ...request, fileName: hidden(REMEMBERED_NAME), bodies: [Buffer.from(hidden(REMEMBERED_CONTENT), 'base64')] };
}

/**
 * Prepares the request's file for the hidden field, or returns undefined if there is no file. `room` is the number of
 * bytes left in the reply.
 */
export function fileToRemember({ fileName, bodies }: HttpRequest, room: number): RememberedFile | undefined {
  const bytes = bodies.find((body) => typeof body !== 'string');
  if (fileName === undefined || !bytes) return undefined;
  // Use gzip's fastest level. At the default level, some files take twenty times as long to compress as to read.
  const compressed = isGzip(bytes)
    ? Buffer.from(bytes)
    : process.getBuiltinModule('node:zlib').gzipSync(bytes, { level: 1 });
  const content = compressed.toString('base64');
  const fits = content.length <= Math.min(room, LONGEST_REMEMBERED);
  return { name: fileName.slice(0, 200), content: fits ? content : undefined };
}
