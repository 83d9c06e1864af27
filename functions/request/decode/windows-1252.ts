import { MAX_STRING_BYTES } from '../../contract/limits.ts';
import { isAscii } from '../../util/text.ts';

// A file that is neither UTF-8 nor UTF-16 is read as Windows-1252. The answers are right whatever the file's real code
// page is, since digits are the same in every code page.
// If some of the file's lines are plainly UTF-8, each line is decoded separately, so that one stray byte spoils no
// other line.

const { isUtf8 } = process.getBuiltinModule('node:buffer');

export interface EncodingFallback {
  /** Set if some lines are UTF-8 and others are not. Otherwise the whole file is read as Windows-1252. */
  readonly mixed: MixedLines | undefined;
}

interface MixedLines {
  /**
   * Both are line numbers. `utf8` is the first line that is plainly UTF-8, and `other` is the first line that is not
   * UTF-8.
   */
  readonly utf8: number;
  readonly other: number;
  /** The first lines that are not UTF-8, decoded as Windows-1252. */
  readonly sample: readonly string[];
}

/** The characters for the bytes 0x80 to 0x9f. Every other byte is its own code point. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
/** Matches a line from its first non-ASCII character to its end. Only that part differs between the two encodings. */
const REST_OF_LINE = /[^\0-\x7f][^\r\n]*/g;
const [LF, CR] = [10, 13];
/** A sample of this many lines is enough to judge a file's encoding. */
const LINES_SAMPLED = 1000;

/**
 * Matches Windows-1252 text whose bytes happen to be valid UTF-8 too. This happens when an accented letter is followed
 * by a symbol or punctuation mark, as in `JOSÉ’S`, `NESCAFÉ®`, `groß“` or `café…”`. The pattern is kept narrow, so that
 * it does not match the bytes of real UTF-8 such as `MΩ`, `Məmmədov`, `Hawaiʻi` and Cyrillic.
 */
const ACCENT_THEN_SIGN =
  /(?:(?<![a-z]|[^\0-\x7f])[ÈÉÊËÍÒÓÔÕÖØÙÚÛÜ]|ß|(?<=[a-z])[àáèéí][…’”™®\xa0])(?:[’–—\xa0]|[…‘“”«»•†™©®°²³€£´](?![A-Za-z]))/g;

/**
 * Returns the position of the first line end at or after `from`. The search stops after `MAX_STRING_BYTES`, since a
 * longer line is too long to be accepted.
 */
export function lineEnd(bytes: Buffer, from: number): number {
  const last = Math.min(bytes.length, from + MAX_STRING_BYTES);
  let end = from;
  while (end < last && bytes[end] !== LF && bytes[end] !== CR) end++;
  return end;
}

/** Decodes Windows-1252 by hand, because the TextDecoder in some versions of Node treats it as Latin-1. */
export function decodeWindows1252(bytes: Buffer): string {
  const codes = new Uint16Array(bytes).map((byte) =>
    byte >= 0x80 && byte < 0xa0 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte,
  );
  return Buffer.from(codes.buffer).toString('utf16le');
}

/** Decodes whole lines. Each is read as UTF-8 if it is valid UTF-8, and otherwise as Windows-1252. */
export function decodeLines(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return decodeWindows1252(bytes).replace(REST_OF_LINE, (rest, at: number) =>
    isUtf8Between(bytes, at, at + rest.length) ? bytes.toString('utf8', at, at + rest.length) : rest,
  );
}

/**
 * Whether a range of bytes is valid UTF-8. The range must start with a non-ASCII byte. The second byte is tested first,
 * because that quickly rules out most Windows-1252.
 */
function isUtf8Between(bytes: Buffer, start: number, end: number): boolean {
  return (Number(bytes[start + 1]) & 0xc0) === 0x80 && isUtf8(bytes.subarray(start, end));
}

/**
 * Given a file that is not valid UTF-8 as a whole, looks for lines that are plainly UTF-8. Returns undefined if there
 * are none. A line does not count if `ACCENT_THEN_SIGN` explains all of its non-ASCII bytes.
 */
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
