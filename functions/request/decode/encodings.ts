import { InvalidRequest } from '../../contract/errors.ts';
import { decodeLines, decodeWindows1252, type EncodingFallback, findMixedLines, lineEnd } from './windows-1252.ts';

const { isUtf8 } = process.getBuiltinModule('node:buffer');

/** Bytes are decoded in chunks of about this size, because V8 allows no string past 512 MB. */
const CHUNK_BYTES = 64 * 1024;
/**
 * Matches the start of UTF-16 text that was wrongly decoded as UTF-8. API Gateway does that to any body with a text
 * content type. Only the byte-order mark and any accents are lost, so the text can still be recovered.
 */
const UTF16_READ_AS_UTF8 = /^(\ufffd\ufffd)?.?\0/s;

const CHOOSE_FILE = 'choose the file itself instead';

/**
 * Decoded text, as chunks that can be iterated any number of times. A byte-order mark is left in, as an invisible
 * character.
 */
export interface Text extends Iterable<string> {
  /** Set if any of the text is read as Windows-1252. */
  readonly fallback?: EncodingFallback;
}

/** Detects whether the input is UTF-8, UTF-16 or Windows-1252, and returns its text. */
export function decode(input: Uint8Array | string): Text {
  if (typeof input === 'string') {
    const start = UTF16_READ_AS_UTF8.exec(input);
    return start ? decode(Buffer.from(input.slice(start[1] ? 2 : 0).replaceAll('\ufffd', '?'))) : [input];
  }
  const bytes = asBuffer(input);
  const order = utf16Order(bytes);
  if (order) return { [Symbol.iterator]: () => utf16Chunks(bytes, order) };
  if (isUtf8(bytes)) return { [Symbol.iterator]: () => utf8Chunks(bytes) };
  const mixed = findMixedLines(bytes);
  return {
    fallback: { mixed },
    [Symbol.iterator]: () => fallbackChunks(bytes, mixed ? decodeLines : decodeWindows1252),
  };
}

function* utf8Chunks(bytes: Buffer): Generator<string, void> {
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = characterEnd(bytes, start + CHUNK_BYTES);
    yield bytes.toString('utf8', start, end);
  }
}

function* utf16Chunks(bytes: Buffer, order: 'little' | 'big'): Generator<string, void> {
  if (bytes.length % 2 !== 0) throw new InvalidRequest('the input is binary, or UTF-16 that is cut short');
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    const chunk = bytes.subarray(start, start + CHUNK_BYTES);
    yield (order === 'little' ? chunk : Buffer.from(chunk).swap16()).toString('utf16le');
  }
}

function* fallbackChunks(bytes: Buffer, decodeChunk: (lines: Buffer) => string): Generator<string, void> {
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = lineEnd(bytes, start + CHUNK_BYTES);
    yield decodeChunk(bytes.subarray(start, end));
  }
}

/**
 * Throws if the input holds a NUL character. It searches the decoded `text`, because UTF-16 has zero bytes in ordinary
 * characters too.
 */
export function refuseBinary(input: Uint8Array | string, text: Text): void {
  if (typeof input !== 'string' && !utf16Order(input) && !asBuffer(input).includes(0)) return;
  for (const chunk of text) {
    if (!chunk.includes('\0')) continue;
    throw new InvalidRequest('the input is binary, or in an unknown encoding', {
      advice: 'save it as UTF-8 text, CSV or JSON',
    });
  }
}

/**
 * The error for text that holds U+FFFD. API Gateway decodes a text body as UTF-8, and puts that character in place of
 * each invalid byte.
 */
export function lostCharacters(): InvalidRequest {
  return new InvalidRequest('the text is not UTF-8, so some of its characters were lost on the way', {
    advice: 'send it as a file (curl -F file=@name) or as application/octet-stream',
    pageAdvice: CHOOSE_FILE,
  });
}

/**
 * If an error quotes U+FFFD, a character was lost in decoding, and that is the likely cause of the error. Returns the
 * error with advice that says so. Any other error is returned unchanged.
 */
export function explainLostCharacters(error: InvalidRequest, input: Uint8Array | string): InvalidRequest {
  if (typeof input !== 'string' || !error.message.includes('\ufffd')) return error;
  const pageAdvice = `some characters were lost before the text was pasted; ${CHOOSE_FILE}`;
  return error.with({ advice: lostCharacters().message, pageAdvice });
}

function asBuffer({ buffer, byteOffset, byteLength }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/**
 * Returns the byte order if the input is UTF-16. If there is no byte-order mark, the first character is assumed to be
 * ASCII, and the position of its zero byte gives the order.
 */
function utf16Order([first, second]: Uint8Array): 'little' | 'big' | undefined {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'little';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'big';
  return undefined;
}

/**
 * Returns the first position at or after `from` that is not inside a UTF-8 character. The result is at most three bytes
 * past `from`.
 */
function characterEnd(bytes: Buffer, from: number): number {
  let end = from;
  while (end < from + 3 && ((bytes[end] ?? 0) & 0xc0) === 0x80) end++;
  return end;
}
