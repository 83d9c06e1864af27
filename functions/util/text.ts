import { digitsOf } from './json-object.ts';

/**
 * Formats a user's value for an error message. Text is cut short, and escaped so that it cannot control a terminal or
 * forge a log line.
 */
export function quote(value: unknown): string {
  if (Array.isArray(value)) return value.length === 0 ? 'an empty list' : 'a list';
  if (typeof value === 'object' && value !== null) return 'an object';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'string') return String(value);
  const text = digitsOf(value) ?? value;
  const shown = printable(text.length > 40 ? `${text.slice(0, 40)}…` : text);
  return text === value ? `"${shown}"` : shown;
}

/** Replaces control characters and line breaks with escapes. */
export function printable(text: string): string {
  return text.replace(/\p{C}|\p{Zl}|\p{Zp}/gu, (char) =>
    char === '\t' ? '\\t' : `\\u{${char.codePointAt(0)?.toString(16)}}`,
  );
}

/** Writes a number with commas, as in 1,234,567. `toLocaleString` is avoided because it would load locale data. */
export function grouped(number: number): string {
  return String(number).replace(/\B(?=(?:\d{3})+$)/g, ',');
}

export function countOf(char: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(char); at !== -1; at = text.indexOf(char, at + 1)) count++;
  return count;
}

/** Whether the input is a string or bytes, as opposed to a value that was already parsed from JSON. */
export function isText(input: unknown): input is Uint8Array | string {
  return typeof input === 'string' || input instanceof Uint8Array;
}

const NOT_ASCII = /[^\0-\x7f]/;

export function isAscii(text: string): boolean {
  return !NOT_ASCII.test(text);
}

/** Latin, Greek and Cyrillic letters are all visible. */
const MAY_BE_INVISIBLE = /[^\t\n -~\xae-\u05ff]/;
const FULL_WIDTH = /[！-～]/g;

/** Returns text as a person sees it: every Unicode space becomes a plain space, and invisible characters go. */
export function visible(text: string): string {
  // Skip the Unicode patterns for plain text. Compiling them would add half a millisecond to every cold start.
  return MAY_BE_INVISIBLE.test(text) ? text.replace(/(?! )\p{Zs}/gu, ' ').replace(/\p{Cf}|\cZ/gu, '') : text;
}

/** Converts full-width characters, as Chinese and Japanese keyboards type them, to ASCII. */
export function halfWidth(text: string): string {
  return text.replace(FULL_WIDTH, (char) => String.fromCharCode(char.charCodeAt(0) - 0xfee0));
}
