import { MAX_REPLY_BYTES } from '../contract/limits.ts';

/** Lambda measures an HTTP reply as JSON, in which the body is a string. So the body's escapes count too. */
export function sizeAsHttpBody(text: string): number {
  return Buffer.byteLength(JSON.stringify(text));
}

export function fitsAsHttpBody(body: Buffer | string): boolean {
  const bytes = Buffer.byteLength(body);
  // Escaping makes one to six bytes of each, so most bodies need not be measured.
  if (6 * bytes < MAX_REPLY_BYTES) return true;
  return bytes < MAX_REPLY_BYTES && sizeAsHttpBody(body.toString()) <= MAX_REPLY_BYTES;
}
