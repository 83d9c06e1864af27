/** A value that is made on first use, so that a cold start pays only for what its call needs. */
export function lazy<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}
