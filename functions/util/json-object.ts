export type JsonObject = Readonly<Record<string, unknown>>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * Lets the caller read properties from any value. A primitive becomes an empty object, so reading a field of a
 * malformed event gives undefined and does not throw.
 */
export function asObject(value: unknown): JsonObject {
  return typeof value === 'object' && value !== null ? (value as JsonObject) : {};
}

/**
 * `JSON.parse` rounds a number such as 1234567890123456789, and Node 20 cannot give its digits. So `parseJson` turns a
 * number that would not come back as it was written into a string: this mark, and then its digits.
 */
export const NUMBER_MARK = '\0number\0';

/** Returns the digits of a number that has `NUMBER_MARK`, and undefined for any other value. */
export function digitsOf(value: unknown): string | undefined {
  return typeof value === 'string' && value.startsWith(NUMBER_MARK) ? value.slice(NUMBER_MARK.length) : undefined;
}
