import { InvalidRequest, tooLarge } from '../contract/errors.ts';

/** The input itself, or what it holds if it is gzip. `maxBytes` holds for both, and stops the unpacking. */
export function unpack(input: Uint8Array | string, maxBytes: number): Uint8Array | string {
  if (Buffer.byteLength(input) > maxBytes) throw tooLarge('the input', maxBytes);
  if (typeof input === 'string') {
    // API Gateway reads a body with a text content type as UTF-8, and gzip's second byte is then the first to be lost.
    if (!input.startsWith('\u001f\ufffd')) return input;
    throw new InvalidRequest('the input is gzip that was sent as text, which spoils it; send it as application/gzip');
  }
  if (input[0] !== 0x1f || input[1] !== 0x8b) return input;
  try {
    // Importing zlib would add 2 ms to every cold start.
    return process.getBuiltinModule('node:zlib').gunzipSync(input, { maxOutputLength: maxBytes });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge('the unpacked input', maxBytes);
    throw code?.startsWith('Z_') ? new InvalidRequest(`the gzip is damaged or cut short: ${message}`) : error;
  }
}
