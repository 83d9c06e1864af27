import { halfWidth } from './characters.ts';

export type DecimalMark = '.' | ',';

const DECIMAL = /^\+?(?<whole>\d+)(?:(?<mark>[.,])(?<fraction>\d*))?(?:e(?<exponent>[+-]?\d{1,3}))?$/i;
/** In threes, or in twos and then a three as in India. A fraction must have another mark than the groups. */
const GROUPED =
  /^\+?[1-9]\d{0,2}(?<gap>[,.'’_٬\s])(?:(?:\d{3}\k<gap>)*|(?:\d\d\k<gap>)+)\d{3}(?:(?!\k<gap>)(?<mark>[.,])\d+)?$/;
/** A thousand in some countries, and one in others. */
const AMBIGUOUS = /^\+?[1-9]\d{0,2}[.,]\d{3}$/;
/** Spreadsheets save a number of 12 digits or more as 1.23457E+11, and the other digits are gone. */
const ROUNDED = /^\d(?:[.,]\d{1,9})?E\+1[1-9]$/;
/** As a program writes a float, not as a person types 1e9 or 2.5e6. */
const SCIENTIFIC = /^\d[.,](?!0+e)(?<fraction>\d{2,}(?=e\+)|\d{4,})e\+?(?<exponent>\d+)$/i;
/** Longer than any spelling of an allowed number. It bounds the work of the patterns above. */
const LONGEST = 64;

/**
 * The whole number that a text spells exactly, such as `9`, `9.0`, `1e9` or `1,734,334`. Anything else comes back as it
 * is, for the schema to refuse. `fileMark` is asked only about a number that needs it.
 */
export function toNumber(value: unknown, fileMark?: () => DecimalMark | undefined): unknown {
  if (typeof value !== 'string') return value;
  const plain = plainNumber(value);
  if (plain !== undefined) return plain;
  const text = spelling(value);
  if (ROUNDED.test(text)) return value;
  if (!AMBIGUOUS.test(text)) return exactly(ungrouped(text)) ?? value;
  const mark = fileMark?.();
  return (mark && exactly(text.includes(mark) ? text : ungrouped(text))) ?? value;
}

/** Up to 15 digits and nothing else, as nearly every cell is. A pattern and `Number()` take three times as long. */
export function plainNumber(text: string): number | undefined {
  let number = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9 || at === 15) return undefined;
    number = 10 * number + digit;
  }
  return text === '' ? undefined : number;
}

/** The decimal mark that a number's own spelling gives away: it is the one that does not group. */
export function decimalMarkOf(value: string, isBetweenCommas: boolean): DecimalMark | undefined {
  const text = spelling(value);
  // Where commas separate cells they are not the decimal mark, least of all in what would be no whole number.
  if (AMBIGUOUS.test(text)) return isBetweenCommas && /,(?!000)/.test(text) ? '.' : undefined;
  const { gap, mark } = (GROUPED.exec(text) ?? DECIMAL.exec(text))?.groups ?? {};
  return gap === ',' ? '.' : gap === '.' ? ',' : (mark as DecimalMark | undefined);
}

/** Why a text that looks like a number could mean more than one. */
export function ambiguityOf(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  if (AMBIGUOUS.test(spelling(value))) return 'looks like digit grouping, but could be a fraction (write plain digits)';
  return ROUNDED.test(spelling(value)) ? 'a spreadsheet may have rounded (write every digit)' : undefined;
}

/** Its digits stop short of the units, as in `1.73433e+06`. */
export function looksRounded(value: unknown): boolean {
  if (typeof value !== 'string' || !(value.includes('e') || value.includes('E'))) return false;
  const { fraction = '', exponent = 0 } = SCIENTIFIC.exec(spelling(value))?.groups ?? {};
  return fraction.length < Number(exponent);
}

function spelling(value: string): string {
  const text = value.trim();
  return text.length <= LONGEST ? halfWidth(text) : '';
}

function ungrouped(text: string): string {
  const gap = GROUPED.exec(text)?.groups?.gap;
  return gap ? text.replaceAll(gap, '') : text;
}

/** Works on the digits, since Number() would round a small fraction away. */
function exactly(text: string): number | undefined {
  const { whole, fraction = '', exponent = '0' } = DECIMAL.exec(text)?.groups ?? {};
  if (whole === undefined) return undefined;
  const point = Math.max(0, whole.length + Number(exponent));
  const digits = (whole + fraction).padEnd(point, '0');
  const number = Number(digits.slice(0, point));
  return Number.isSafeInteger(number) && !/[1-9]/.test(digits.slice(point)) ? number : undefined;
}
