/** A value that is made on first use. For the reader's Unicode patterns alone, that saves a cold start 1 ms. */
export function lazy<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}
