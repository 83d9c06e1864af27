import type { ShownFile } from '../../reply/page/page.ts';
import { isGzip } from '../../request/decode/gzip.ts';
import type { HttpRequest } from './http-request.ts';

// A browser forgets a chosen file once its form is sent, and a page with no script cannot choose it again. So the page that
// shows a file's answers carries that file, compressed, in a hidden field.

/** It is sent again with the next request, which must have room for a new file too. */
const LONGEST_CARRIED = 1024 * 1024;

/** The request with the carried file as its body, unless the user has typed text or chosen another file. */
export function withCarriedFile(request: HttpRequest): HttpRequest {
  const [content, fileName] = ['shownFile', 'shownName'].map(
    (name) => request.pairs.find(([key]) => key === name)?.[1],
  );
  if (request.bodies.length > 0 || !content) return request;
  return { ...request, fileName: fileName ?? '', bodies: [Buffer.from(content, 'base64')] };
}

/** Undefined if the request's puzzles were not in a file. `room` is what the reply can still hold. */
export function shownFileOf({ fileName, bodies: [bytes] }: HttpRequest, room: number): ShownFile | undefined {
  if (fileName === undefined || !(bytes instanceof Uint8Array)) return undefined;
  const packed = isGzip(bytes) ? Buffer.from(bytes) : process.getBuiltinModule('node:zlib').gzipSync(bytes);
  const content = packed.toString('base64');
  return {
    name: fileName.slice(0, 200),
    content: content.length <= Math.min(room, LONGEST_CARRIED) ? content : undefined,
  };
}
