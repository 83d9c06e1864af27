// A free-form line is one that no header gives a delimiter for. It follows no standard, so
// its values are found by guessing at the separators.

/** Far more than anyone types. It stops a 6 MB line early. */
export const MAX_VALUES = 1000;

const THREE_PLAIN_NUMBERS = /^(\d+)([ ,;\t])(\d+)\2(\d+)$/;
const VALUE = /"[^"]*"(?![^\s,;|])|[^\s,;|]+/g;
const EMPTY_QUOTES = /(?<![^\s,;|])""(?![^\s,;|])/g;
const EMPTY_CELL = /[,;|]\s*[,;|]/;
const ONLY_SPACES = /^ +$/;
const LEADING_GROUPS = /^\d{1,3}(?: \d{3}){0,9}$/;
const GROUP = /^\d{3}$/;
const SPREADSHEET_ERROR = /^\s*"?#(?:N\/A|NV|[A-Z/0]{3,10}[!?])(?:[,;\t"]|$)/;

/** The values of a line such as `9 10 86`, or undefined. Skipping the guesses makes a text batch a fifth faster. */
export function splitPlainNumbers(line: string): string[] | undefined {
  const [, first, , second, third] = THREE_PLAIN_NUMBERS.exec(line) ?? [];
  return first && second && third ? [first, second, third] : undefined;
}

/** Splits at spaces, tabs, commas, semicolons and bars. Empty cells count only between two values. */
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
    // Among other separators, `9,5` and `173 838` are each one number.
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

/** The line without a `#` comment at its end. */
export function withoutComment(line: string): string {
  const at = line.indexOf('#', line.search(/[^\s"]/) + 1);
  return at === -1 || startsWithSpreadsheetError(line.slice(at)) ? line : line.slice(0, at);
}

/** A spreadsheet's #N/A, #DIV/0! or #WERT! stands where a number was, so it is not a comment. */
export function startsWithSpreadsheetError(text: string): boolean {
  return SPREADSHEET_ERROR.test(text);
}
