// A free-form line is a line with no CSV header above it to give its delimiter. It follows no standard, so its
// separators are guessed.

/** Splitting stops after this many values. Nobody types so many, and a 6 MB line would be slow to split. */
export const MAX_VALUES = 1000;

const THREE_PLAIN_NUMBERS = /^(\d+)([ ,;\t])(\d+)\2(\d+)$/;
const VALUE = /"[^"]*"(?![^\s,;|])|[^\s,;|]+/g;
const EMPTY_QUOTES = /(?<![^\s,;|])""(?![^\s,;|])/g;
const EMPTY_CELL = /[,;|]\s*[,;|]/;
const ONLY_SPACES = /^ +$/;
const LEADING_GROUPS = /^\d{1,3}(?: \d{3}){0,9}$/;
const GROUP = /^\d{3}$/;
const SPREADSHEET_ERROR = /^\s*"?#(?:N\/A|NV|[A-Z/0]{3,10}[!?])(?:[,;\t"]|$)/;

/**
 * Splits a line of three plain numbers, such as `9 10 86`, and returns undefined for any other line. This fast path
 * makes a text batch a fifth faster.
 */
export function splitPlainNumbers(line: string): string[] | undefined {
  const [, first, , second, third] = THREE_PLAIN_NUMBERS.exec(line) ?? [];
  return first && second && third ? [first, second, third] : undefined;
}

/**
 * Splits a line at spaces, tabs, commas, semicolons and bars. An empty cell is kept only if it lies between two values.
 */
export function splitFreeForm(line: string): string[] {
  const text = line.replace(EMPTY_QUOTES, '');
  const tokens: string[] = [];
  const gaps: string[] = [];
  VALUE.lastIndex = 0;
  for (let end = 0, match = VALUE.exec(text); match && tokens.length < MAX_VALUES; match = VALUE.exec(text)) {
    if (tokens.length > 0) gaps.push(text.slice(end, match.index));
    tokens.push(match[0]);
    end = VALUE.lastIndex;
  }
  const commaMayJoin = gaps.some((gap) => !gap.includes(','));
  const spaceMayJoin = gaps.some((gap) => !ONLY_SPACES.test(gap));

  const values: string[] = [];
  tokens.forEach((token, at) => {
    const gap = gaps[at - 1] ?? '';
    const before = values.at(-1) ?? '';
    // If the line uses other separators too, a comma or a space may be inside a number, as in `9,5` or `173 838`.
    const joins =
      (gap === ',' && commaMayJoin && isDigit(before.at(-1)) && isDigit(token[0])) ||
      (gap === ' ' && spaceMayJoin && LEADING_GROUPS.test(before) && GROUP.test(token));
    if (joins) values.push(values.pop() + gap + token);
    else if (EMPTY_CELL.test(gap)) values.push('', unquote(token));
    else values.push(unquote(token));
  });
  return values;
}

export function isDigit(char = ''): boolean {
  return char >= '0' && char <= '9';
}

function unquote(token: string): string {
  return token.length > 1 && token.startsWith('"') && token.endsWith('"') ? token.slice(1, -1) : token;
}

/** Removes a `#` comment from the end of a line. A `#` that starts the line is left in place. */
export function withoutComment(line: string): string {
  const at = line.indexOf('#', line.search(/[^\s"]/) + 1);
  return at === -1 || startsWithSpreadsheetError(line.slice(at)) ? line : line.slice(0, at);
}

/**
 * Whether the text starts with a spreadsheet's error value, such as #N/A, #DIV/0! or #WERT!. Such a value is treated as
 * a bad number, not as a comment.
 */
export function startsWithSpreadsheetError(text: string): boolean {
  return SPREADSHEET_ERROR.test(text);
}
