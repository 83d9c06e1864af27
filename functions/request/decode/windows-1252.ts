import { MAX_STRING_BYTES } from '../../contract/limits.ts';

// In a file that is not all UTF-8, each line is decoded on its own, so that a stray byte changes no other line.

const { isUtf8 } = process.getBuiltinModule('node:buffer');

/** The characters for the bytes 0x80 to 0x9f. Every other byte is its own code point. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
/** The part of a line that the two encodings read differently: from its first character outside ASCII. */
const REST_OF_LINE = /[^\0-\x7f][^\r\n]*/g;
const [LF, CR] = [10, 13];

/** The first line end at or after `from`. The search stops where the line would be refused for its length. */
export function lineEnd(bytes: Buffer, from: number): number {
  const last = Math.min(bytes.length, from + MAX_STRING_BYTES);
  let end = from;
  while (end < last && bytes[end] !== LF && bytes[end] !== CR) end++;
  return end;
}

/** Whole lines, each as UTF-8 if it is that, and otherwise as Windows-1252. Digits are the same in other code pages. */
export function decodeLines(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  // Some versions of Node have a TextDecoder that reads Windows-1252 as Latin-1.
  const codes = new Uint16Array(bytes).map((byte) =>
    byte >= 0x80 && byte < 0xa0 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte,
  );
  return Buffer.from(codes.buffer)
    .toString('utf16le')
    .replace(REST_OF_LINE, (rest, at: number) => {
      const own = bytes.subarray(at, at + rest.length);
      return isUtf8(own) ? own.toString() : rest;
    });
}

/** If some lines need UTF-8 and others cannot be UTF-8, the number of the first of each kind. */
export function findMixedLines(bytes: Buffer): { utf8: number; other: number } | undefined {
  let utf8: number | undefined;
  let other: number | undefined;
  for (let at = 0, line = 1; at < bytes.length; at++) {
    const byte = Number(bytes[at]);
    if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) line++;
    if (byte < 0x80) continue;
    const end = lineEnd(bytes, at);
    if (isUtf8(bytes.subarray(at, end))) utf8 ??= line;
    else other ??= line;
    if (utf8 && other) return { utf8, other };
    at = end - 1;
  }
  return undefined;
}
