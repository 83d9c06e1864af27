import { InvalidRequest } from '../../contract/errors.ts';
import { decodeLines, decodeWindows1252, type EncodingFallback, findMixedLines, lineEnd } from './windows-1252.ts';

const { isUtf8 } = process.getBuiltinModule('node:buffer');

/** A large file is never one string: V8 allows none past 512 MB. */
const CHUNK_BYTES = 64 * 1024;
/** API Gateway reads a body with a text content type as UTF-8. Of UTF-16, that spoils only the mark and accents. */
const UTF16_READ_AS_UTF8 = /^(\ufffd\ufffd)?.?\0/s;

const CHOOSE_FILE = 'choose the file itself instead';

/** Text in chunks, which may be iterated any number of times. A byte-order mark stays, as an invisible character. */
export interface Text extends Iterable<string> {
  /** Set if any of it is read as Windows-1252. */
  readonly fallback?: EncodingFallback;
}

/** Tells the encoding once: UTF-8, UTF-16 or Windows-1252. */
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

/** `text` is the decoded `input`. In UTF-16, a zero byte need not be a NUL. */
export function refuseBinary(input: Uint8Array | string, text: Text): void {
  if (typeof input !== 'string' && !utf16Order(input) && !asBuffer(input).includes(0)) return;
  for (const chunk of text) {
    if (!chunk.includes('\0')) continue;
    throw new InvalidRequest('the input is binary, or in an unknown encoding', {
      advice: 'save it as UTF-8 text, CSV or JSON',
    });
  }
}

/** API Gateway reads a body with a text content type as UTF-8, and puts U+FFFD in place of each byte that is not. */
export function lostCharacters(): InvalidRequest {
  return new InvalidRequest('the text is not UTF-8, so some of its characters were lost on the way', {
    advice: 'send it as a file (curl -F file=@name) or as application/octet-stream',
    pageAdvice: CHOOSE_FILE,
  });
}

/** If an error quotes a lost character, that loss is the likely cause. So this replaces the error's advice. */
export function explainLostCharacters(error: InvalidRequest, input: Uint8Array | string): InvalidRequest {
  if (typeof input !== 'string' || !error.message.includes('\ufffd')) return error;
  const pageAdvice = `some characters were lost before the text was pasted; ${CHOOSE_FILE}`;
  return error.with({ advice: lostCharacters().message, pageAdvice });
}

function asBuffer({ buffer, byteOffset, byteLength }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** Without a mark, the zero half of the first ASCII character gives the order. */
function utf16Order([first, second]: Uint8Array): 'little' | 'big' | undefined {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'little';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'big';
  return undefined;
}

/** Steps over the bytes that continue a UTF-8 character, which are three at most. */
function characterEnd(bytes: Buffer, from: number): number {
  let end = from;
  while (end < from + 3 && ((bytes[end] ?? 0) & 0xc0) === 0x80) end++;
  return end;
}
