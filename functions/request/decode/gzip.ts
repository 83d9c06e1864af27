import { InvalidRequest, tooLarge } from '../../contract/errors.ts';
import type { Limits } from '../../contract/limits.ts';

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/**
 * Decompresses the input if it is gzip, and otherwise returns it unchanged. Throws if the input is larger than the
 * limit, either before or after it is decompressed.
 */
export function decompress(input: Uint8Array | string, { bytes: maxBytes, advice }: Limits): Uint8Array | string {
  if (Buffer.byteLength(input) > maxBytes) throw tooLarge('the input', maxBytes, advice);
  if (typeof input === 'string') {
    // API Gateway decodes a body with a text content type as UTF-8. A gzip body then starts with these two characters.
    if (!input.startsWith('\u001f\ufffd')) return input;
    throw new InvalidRequest('the input is gzip that was sent as text, which spoils it', {
      advice: 'send it as application/gzip',
    });
  }
  if (!isGzip(input)) return input;
  try {
    // Load zlib only now. Importing it would add 2 ms to every cold start.
    return process.getBuiltinModule('node:zlib').gunzipSync(input, { maxOutputLength: maxBytes });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge('the unpacked input', maxBytes, advice);
    throw code?.startsWith('Z_') ? new InvalidRequest(`the gzip is damaged or cut short: ${message}`) : error;
  }
}
