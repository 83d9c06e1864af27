import { InvalidRequest } from '../../contract/errors.ts';
import { decodeLines, findMixedLines, lineEnd } from './windows-1252.ts';

const { isUtf8 } = process.getBuiltinModule('node:buffer');

/** A large file is never one string: V8 allows none past 512 MB. */
const CHUNK_BYTES = 64 * 1024;
/** API Gateway reads a body with a text content type as UTF-8. Of UTF-16, that spoils only the mark and accents. */
const UTF16_READ_AS_UTF8 = /^(\ufffd\ufffd)?.?\0/s;

export const NOT_UTF8: string =
  'the text is not UTF-8, so some of its characters were lost on the way; ' +
  'send it as a file (curl -F file=@name) or as application/octet-stream';

export function refuseBinary(input: Uint8Array | string): void {
  if (typeof input !== 'string' && !utf16Order(input) && !asBuffer(input).includes(0)) return;
  for (const chunk of decode(input)) {
    if (!chunk.includes('\0')) continue;
    throw new InvalidRequest('the input is binary, or in an unknown encoding; save it as UTF-8 text, CSV or JSON');
  }
}

/** API Gateway reads a body with a text content type as UTF-8, and puts U+FFFD in place of each byte that is not. */
export function explainLostCharacters(error: InvalidRequest, input: Uint8Array | string): InvalidRequest {
  if (typeof input !== 'string' || !error.message.includes('\ufffd')) return error;
  return new InvalidRequest(`${error.message.split('; ')[0]}; ${NOT_UTF8}`, error);
}

/** Bytes as chunks of text, from UTF-8, UTF-16 or a legacy code page. A byte-order mark stays, as an invisible character. */
export function* decode(input: Uint8Array | string): Generator<string, void> {
  if (typeof input === 'string') {
    const start = UTF16_READ_AS_UTF8.exec(input);
    return yield* start ? decode(Buffer.from(input.slice(start[1] ? 2 : 0).replaceAll('\ufffd', '?'))) : [input];
  }
  const bytes = asBuffer(input);
  const order = utf16Order(bytes);
  if (order && bytes.length % 2 !== 0) throw new InvalidRequest('the input is binary, or UTF-16 that is cut short');
  const isAllUtf8 = !order && isUtf8(bytes);
  const chunkEnd = isAllUtf8 ? characterEnd : lineEnd;
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = order ? start + CHUNK_BYTES : chunkEnd(bytes, start + CHUNK_BYTES);
    const chunk = bytes.subarray(start, end);
    if (order === undefined) yield isAllUtf8 ? chunk.toString() : decodeLines(chunk);
    else yield (order === 'little' ? chunk : Buffer.from(chunk).swap16()).toString('utf16le');
  }
}

/** The warning for a file that is partly UTF-8 and partly not. */
export function mixedEncodingsIn(input: Uint8Array | string): string | undefined {
  const lines =
    typeof input === 'string' || utf16Order(input) || isUtf8(input) ? undefined : findMixedLines(asBuffer(input));
  return (
    lines &&
    `line ${lines.other}: it is not UTF-8, though line ${lines.utf8} is, so it and any like it were read as Windows-1252; ` +
      'check their cells, or save the whole file as UTF-8'
  );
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
