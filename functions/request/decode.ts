import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { invalid, tooLarge } from '../contract/errors.ts';
import type { Limits } from '../contract/limits.ts';

/** Bytes are decoded in chunks, because the CLI takes more than one string can hold. */
const CHUNK_BYTES = 1024 * 1024;

/** How to decode an input that has no byte-order mark. */
export interface Encoding {
  readonly label: string;
  /** Node's own decoder is right for UTF-8 and UTF-16, but not for every code page. */
  readonly TextDecoder: typeof TextDecoder;
}

const UTF_8: Encoding = { label: 'utf-8', TextDecoder };

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Decompresses the input if it is gzip. Throws if the input is larger than the limit, either before or after that. */
export function decompress(input: Uint8Array | string, { bytes: maxBytes, advice }: Limits): Uint8Array | string {
  if (Buffer.byteLength(input) > maxBytes) throw tooLarge('the input', maxBytes, advice);
  if (typeof input === 'string' || !isGzip(input)) return input;
  try {
    // Load zlib only now. Importing it would add 2 ms to every cold start.
    return process.getBuiltinModule('node:zlib').gunzipSync(input, { maxOutputLength: maxBytes });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge('the unpacked input', maxBytes, advice);
    if (!code?.startsWith('Z_')) throw error;
    throw invalid('encoding', `the gzip is damaged or cut short: ${message}`);
  }
}

/**
 * Yields the input's text, in chunks. A byte that cannot be decoded becomes U+FFFD. That does no harm to an answer:
 * inside a number it makes a bad value, and elsewhere it is ignored. A kept cell is checked for it.
 */
export function* decode(input: Uint8Array | string, encoding = UTF_8): Generator<string, void> {
  if (typeof input === 'string') return yield input;
  const decoder = new encoding.TextDecoder(getBOMEncoding(input) ?? encoding.label);
  for (let end = CHUNK_BYTES; end - CHUNK_BYTES < input.length; end += CHUNK_BYTES)
    yield decoder.decode(input.subarray(end - CHUNK_BYTES, end), { stream: end < input.length });
}
