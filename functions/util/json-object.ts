export type JsonObject = Readonly<Record<string, unknown>>;

/** Anything but an object reads as an empty one, so a malformed event fails a check instead of throwing. */
export function asObject(value: unknown): JsonObject {
  return typeof value === 'object' && value !== null ? (value as JsonObject) : {};
}
