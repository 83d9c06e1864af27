// This file checks JSON's grammar, as RFC 8259 gives it. Each valid escape is first replaced by letters, so any
// backslash that remains is an error.

const ESCAPE = /\\(?:["\\/bfnrt]|u(?=[\da-fA-F]{4}))/g;
const SPACE = '[ \\t\\r\\n]*';
const STRING = '"[^"\\\\\\0-\\x1f]*"';
const NUMBER = '-?(?:0|[1-9]\\d*)(?:\\.\\d+)?(?:[eE][+-]?\\d+)?';

/**
 * Makes the pattern for a token. The pattern also matches any space after the token, so each match ends where the next
 * token starts.
 */
const token = (pattern: string): RegExp => new RegExp(`(?:${pattern})${SPACE}`, 'y');

/**
 * Returns the position of the first token that `JSON.parse` would not accept, or undefined if the text is valid.
 * Unlike `JSON.parse`, this builds no values, so a great many different keys do not slow it down. O(text.length).
 */
export function findSyntaxError(text: string): number | undefined {
  const simpleValue = token(`${STRING}|${NUMBER}|true|false|null|\\[${SPACE}]|\\{${SPACE}}`);
  const [key, colon, comma] = [token(STRING), token(':'), token(',')];
  const list = { open: token('\\['), close: token(']') };
  const object = { open: token('\\{'), close: token('}') };
  const bare = text.replace(ESCAPE, 'xx');
  let at = 0;
  function take(pattern: RegExp): boolean {
    pattern.lastIndex = at;
    const isThere = pattern.test(bare);
    if (isThere) at = pattern.lastIndex;
    return isThere;
  }

  take(token(''));
  const unclosed: (typeof list)[] = [];
  for (;;) {
    if (unclosed.at(-1) === object && !(take(key) && take(colon))) return at;
    if (take(simpleValue)) {
      for (let inner = unclosed.at(-1); inner && !take(comma); inner = unclosed.at(-1)) {
        if (!take(inner.close)) return at;
        unclosed.pop();
      }
      if (unclosed.length === 0) return at === text.length ? undefined : at;
    } else if (take(object.open)) unclosed.push(object);
    else if (take(list.open)) unclosed.push(list);
    else return at;
  }
}
