// JSON's grammar, as RFC 8259 gives it. With each escape replaced by a letter, a string has no backslash left.

const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/g;
const SPACE = '[ \\t\\r\\n]*';
const STRING = '"[^"\\\\\\0-\\x1f]*"';
const NUMBER = '-?(?:0|[1-9]\\d*)(?:\\.\\d+)?(?:[eE][+-]?\\d+)?';
const KEY = `${SPACE}${STRING}${SPACE}:`;

const token = (pattern: string): RegExp => new RegExp(`${SPACE}(?:${pattern})`, 'y');

/** Whether `JSON.parse` would take the text. It builds no values, so its time does not depend on the keys. O(text.length). */
export function isJson(text: string): boolean {
  const simpleValue = token(`${STRING}|${NUMBER}|true|false|null|\\[${SPACE}]|\\{${SPACE}}`);
  const list = { open: token('\\['), next: token(','), close: token(']') };
  const object = { open: token(`\\{${KEY}`), next: token(`,${KEY}`), close: token('}') };
  const bare = text.replace(ESCAPE, 'x');
  let at = 0;
  function take(pattern: RegExp): boolean {
    pattern.lastIndex = at;
    const isThere = pattern.test(bare);
    if (isThere) at = pattern.lastIndex;
    return isThere;
  }

  const unclosed: (typeof list)[] = [];
  for (;;) {
    if (take(simpleValue)) {
      for (let inner = unclosed.at(-1); inner && !take(inner.next); inner = unclosed.at(-1)) {
        if (!take(inner.close)) return false;
        unclosed.pop();
      }
      if (unclosed.length === 0) return take(token('$'));
    } else if (take(object.open)) unclosed.push(object);
    else if (take(list.open)) unclosed.push(list);
    else return false;
  }
}
