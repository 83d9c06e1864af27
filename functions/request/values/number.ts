import { halfWidth } from './characters.ts';

export type DecimalMark = '.' | ',';

const DECIMAL = /^\+?(?<whole>\d+)(?:(?<mark>[.,])(?<fraction>\d*))?(?:e(?<exponent>[+-]?\d{1,3}))?$/i;
/**
 * Matches a number whose digits are grouped in threes, as in `1,734,334`, or in the Indian way, as in `17,34,334`. Any
 * decimal mark must differ from the grouping mark.
 */
const GROUPED =
  /^\+?[1-9]\d{0,2}(?<gap>[,.'’_٬\s])(?:(?:\d{3}\k<gap>)*|(?:\d\d\k<gap>)+)\d{3}(?:(?!\k<gap>)(?<mark>[.,])\d+)?$/;
/** Matches a number such as `1.000`, which is a thousand in some countries, and one in others. */
const AMBIGUOUS = /^\+?[1-9]\d{0,2}[.,]\d{3}$/;
/**
 * Matches a number such as 1.23457E+11. Spreadsheets save a number of 12 digits or more this way, and its other digits
 * are lost.
 */
const ROUNDED = /^\d(?:[.,]\d{1,9})?E\+1[1-9]$/;
/**
 * Matches a float as a program prints it, such as 1.73433e+06. It does not match what a person types, such as 1e9 or
 * 2.5e6.
 */
const SCIENTIFIC = /^\d[.,](?!0+e)(?<fraction>\d{2,}(?=e\+)|\d{4,})e\+?(?<exponent>\d+)$/i;
/** Text that is longer than this is not read as a number. The limit bounds the work of the patterns above. */
const LONGEST = 64;

/**
 * Converts text such as `9`, `9.0`, `1e9` or `1,734,334` to the whole number that it spells. Any other value is
 * returned unchanged, for the schema to refuse.
 * `fileMark` returns the table's decimal mark. `fileMark` is called only for an ambiguous number such as `1.000`.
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

/**
 * Converts text of 1 to 15 digits to a number, and returns undefined for any other text. Nearly every cell takes this
 * fast path. A pattern and `Number()` would take three times as long.
 */
export function plainNumber(text: string): number | undefined {
  let number = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9 || at === 15) return undefined;
    number = 10 * number + digit;
  }
  return text === '' ? undefined : number;
}

/**
 * Returns the decimal mark that a number's spelling reveals, or undefined if it reveals none. For example, `1.734.334`
 * groups with points, so its decimal mark is a comma.
 */
export function decimalMarkOf(value: string, isBetweenCommas: boolean): DecimalMark | undefined {
  const text = spelling(value);
  // In a comma-separated file, take `"1,734"` as grouped digits, so the decimal mark is a point. The other reading,
  // 1.734, is not a whole number. `"1,000"` is whole in both readings, so it reveals nothing.
  if (AMBIGUOUS.test(text)) return isBetweenCommas && /,(?!000)/.test(text) ? '.' : undefined;
  const { gap, mark } = (GROUPED.exec(text) ?? DECIMAL.exec(text))?.groups ?? {};
  return gap === ',' ? '.' : gap === '.' ? ',' : (mark as DecimalMark | undefined);
}

/**
 * Returns the reason why text such as `1.000` or `1.23457E+11` is refused although it looks like a number. The reason
 * is worded to follow "which" in an error message.
 */
export function ambiguityOf(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  if (AMBIGUOUS.test(spelling(value))) return 'looks like digit grouping, but could be a fraction (write plain digits)';
  return ROUNDED.test(spelling(value)) ? 'a spreadsheet may have rounded (write every digit)' : undefined;
}

/**
 * Whether a number was probably rounded when it was saved. For example, `1.73433e+06` gives only six of its seven
 * digits.
 */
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

/**
 * Converts decimal text to a whole number, or returns undefined if the text is not a safe integer. The digits are
 * examined as text, since `Number()` would round a tiny fraction away.
 */
function exactly(text: string): number | undefined {
  const { whole, fraction = '', exponent = '0' } = DECIMAL.exec(text)?.groups ?? {};
  if (whole === undefined) return undefined;
  const point = Math.max(0, whole.length + Number(exponent));
  const digits = (whole + fraction).padEnd(point, '0');
  const number = Number(digits.slice(0, point));
  return Number.isSafeInteger(number) && !/[1-9]/.test(digits.slice(point)) ? number : undefined;
}
