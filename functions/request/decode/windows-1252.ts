import { MAX_STRING_BYTES } from '../../contract/limits.ts';
import { isAscii } from '../../util/text.ts';

// A file that is not UTF-8 is read as Windows-1252. Digits are the same in other code pages. If some of its lines plainly are
// UTF-8, each line is decoded on its own, so that a stray byte changes no other line.

const { isUtf8 } = process.getBuiltinModule('node:buffer');

export interface EncodingFallback {
  /** Undefined if the whole file is read as Windows-1252. */
  readonly mixed: MixedLines | undefined;
}

interface MixedLines {
  /** The number of the first line that needs UTF-8, and of the first that cannot be UTF-8. */
  readonly utf8: number;
  readonly other: number;
  /** The first lines of the second kind, as they are read. */
  readonly sample: readonly string[];
}

/** The characters for the bytes 0x80 to 0x9f. Every other byte is its own code point. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
/** The part of a line that the two encodings read differently: from its first character outside ASCII. */
const REST_OF_LINE = /[^\0-\x7f][^\r\n]*/g;
const [LF, CR] = [10, 13];
/** This many lines of one kind are enough to judge by. */
const LINES_SAMPLED = 1000;

/**
 * Windows-1252 that is valid UTF-8 by accident: an accent and then a sign, as in `JOSÉ’S`, `NESCAFÉ®`, `groß“` or `café…”`.
 * Its limits keep out what real UTF-8 would look like, such as `MΩ`, `Məmmədov`, `Hawaiʻi` and Cyrillic.
 */
const ACCENT_THEN_SIGN =
  /(?:(?<![a-z]|[^\0-\x7f])[ÈÉÊËÍÒÓÔÕÖØÙÚÛÜ]|ß|(?<=[a-z])[àáèéí][…’”™®\xa0])(?:[’–—\xa0]|[…‘“”«»•†™©®°²³€£´](?![A-Za-z]))/g;

/** The first line end at or after `from`. The search stops where the line would be refused for its length. */
export function lineEnd(bytes: Buffer, from: number): number {
  const last = Math.min(bytes.length, from + MAX_STRING_BYTES);
  let end = from;
  while (end < last && bytes[end] !== LF && bytes[end] !== CR) end++;
  return end;
}

/** Some versions of Node have a TextDecoder that reads Windows-1252 as Latin-1. */
export function decodeWindows1252(bytes: Buffer): string {
  const codes = new Uint16Array(bytes).map((byte) =>
    byte >= 0x80 && byte < 0xa0 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte,
  );
  return Buffer.from(codes.buffer).toString('utf16le');
}

/** Whole lines, each as UTF-8 if it is that, and otherwise as Windows-1252. */
export function decodeLines(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return decodeWindows1252(bytes).replace(REST_OF_LINE, (rest, at: number) =>
    isUtf8Between(bytes, at, at + rest.length) ? bytes.toString('utf8', at, at + rest.length) : rest,
  );
}

/** `start` is a byte outside ASCII. The next byte rules out most Windows-1252, far sooner than the full check. */
function isUtf8Between(bytes: Buffer, start: number, end: number): boolean {
  return (Number(bytes[start + 1]) & 0xc0) === 0x80 && isUtf8(bytes.subarray(start, end));
}

/** For a file that is not all UTF-8. Undefined if none of its lines is UTF-8, other than by accident. */
export function findMixedLines(bytes: Buffer): MixedLines | undefined {
  let [utf8, other, accidents] = [0, 0, 0];
  const sample: string[] = [];
  for (let at = 0, start = 0, line = 1; at < bytes.length && accidents < LINES_SAMPLED; at++) {
    const byte = Number(bytes[at]);
    if (byte === LF || byte === CR) start = at + 1;
    if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) line++;
    if (byte < 0x80) continue;
    const end = lineEnd(bytes, at);
    const asRead = (): string => decodeWindows1252(bytes.subarray(start, end));
    if (!isUtf8Between(bytes, at, end)) {
      other ||= line;
      if (sample.length < LINES_SAMPLED) sample.push(asRead());
      else if (utf8) break;
    } else if (!utf8) {
      if (isAscii(asRead().replace(ACCENT_THEN_SIGN, ''))) accidents++;
      else utf8 = line;
    }
    at = end - 1;
  }
  return utf8 ? { utf8, other, sample } : undefined;
}
