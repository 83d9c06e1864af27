import { halfWidth, visible } from '../util/text.ts';

const DECIMAL = /^\+?(?<whole>\d+)(?:(?<mark>[.,])(?<fraction>\d*))?(?:e(?<exponent>[+-]?\d{1,3}))?$/i;
/**
 * Matches a number whose digits are grouped in threes, as in `1,734,334`, or in the Indian way, as in `17,34,334`. Any
 * decimal mark must differ from the grouping mark.
 */
const GROUPED =
  /^\+?[1-9]\d{0,2}(?<gap>[,.'’_٬\s])(?:(?:\d{3}\k<gap>)*|(?:\d\d\k<gap>)+)\d{3}(?:(?!\k<gap>)(?<mark>[.,])\d+)?$/;
/** Matches a number such as `1.000`, which is a thousand in some countries, and one in others. */
const AMBIGUOUS = /^\+?[1-9]\d{0,2}[.,]\d{3}$/;
/** Matches `1.23457E+11`, which is how a spreadsheet saves a number of 12 digits or more. */
const SHORTENED_BY_SPREADSHEET = /^\d(?:[.,]\d{1,9})?E\+1[1-9]$/;
/** Matches a float as a program prints it, such as `1.73433e+06`, and not as a person types it, such as `2.5e6`. */
const PRINTED_FLOAT = /^\d[.,](?!0+e)(?<fraction>\d{2,}(?=e\+)|\d{4,})e\+?(?<exponent>\d+)$/i;
/** Longer text is no number. This bounds the work of the patterns above. */
const LONGEST = 64;

/**
 * Converts text such as `9`, `9.0`, `1e9` or `1,734,334` to the whole number that it spells. Any other value is
 * returned unchanged, for the schema to refuse. That includes `1.000`, unless `allowAmbiguous` is set.
 */
export function toNumber(value: unknown, allowAmbiguous = false): unknown {
  if (typeof value !== 'string') return value;
  const plain = plainNumber(value);
  if (plain !== undefined) return plain;
  const text = normalized(value);
  if (looksRounded(text) || (AMBIGUOUS.test(text) && !allowAmbiguous)) return value;
  const gap = GROUPED.exec(text)?.groups?.gap;
  return wholeNumber(gap ? text.replaceAll(gap, '') : text) ?? value;
}

/**
 * Converts text of 1 to 15 digits to a number, and returns undefined for any other text. Nearly every cell takes this
 * fast path. A pattern and `Number()` would take three times as long.
 */
function plainNumber(text: string): number | undefined {
  let number = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9 || at === 15) return undefined;
    number = 10 * number + digit;
  }
  return text === '' ? undefined : number;
}

/**
 * Converts decimal text to a whole number, or returns undefined if it is not a safe integer. The digits are examined as
 * text, since `Number()` would round a tiny fraction away.
 */
export function wholeNumber(text: string): number | undefined {
  const { whole, fraction = '', exponent = '0' } = DECIMAL.exec(text)?.groups ?? {};
  if (whole === undefined) return undefined;
  const point = Math.max(0, whole.length + Number(exponent));
  const digits = (whole + fraction).padEnd(point, '0');
  const number = Number(digits.slice(0, point));
  return Number.isSafeInteger(number) && !/[1-9]/.test(digits.slice(point)) ? number : undefined;
}

/** Whether a cell is written as a number, even one that no puzzle could hold, such as `-2.5`. */
export function isNumber(cell = ''): boolean {
  if (plainNumber(cell) !== undefined) return true;
  if (cell === '' || /[a-df-z]/i.test(cell)) return false;
  const text = normalized(cell).replace(/^-/, '');
  return DECIMAL.test(text) || GROUPED.test(text);
}

/**
 * Returns which of `.` and `,` groups the digits, going by one number's spelling. `1.734.334` and `9,0` both prove that
 * it is the point. `1.000` is a thousand only if points group digits, so it is no proof.
 */
export function groupingMarkOf(cell: string): { readonly mark: string; readonly isProof: boolean } | undefined {
  if (plainNumber(cell) !== undefined) return undefined;
  const text = normalized(cell);
  const { gap = '', mark } = (GROUPED.exec(text) ?? DECIMAL.exec(text))?.groups ?? {};
  if (gap === '.' || gap === ',') return { mark: gap, isProof: !AMBIGUOUS.test(text) };
  return mark ? { mark: mark === '.' ? ',' : '.', isProof: true } : undefined;
}

/** Says why text that looks like a number is refused, in words that follow "which". */
export function doubtAbout(value: string): string | undefined {
  const text = normalized(value);
  if (AMBIGUOUS.test(text)) return 'looks like digit grouping, but could be a fraction (write plain digits)';
  if (text.includes('\ufffd')) return 'is not UTF-8 (save the file as UTF-8)';
  return looksRounded(text) ? 'may have been rounded when it was saved (write every digit)' : undefined;
}

/** Whether a number has lost digits. `1.73433e+06` gives only six of its seven. */
function looksRounded(text: string): boolean {
  const { fraction = '', exponent = 0 } = PRINTED_FLOAT.exec(text)?.groups ?? {};
  return fraction.length < Number(exponent) || SHORTENED_BY_SPREADSHEET.test(text);
}

function normalized(cell: string): string {
  const text = cell.trim();
  return text.length <= LONGEST ? halfWidth(visible(text)).trim() : '';
}
