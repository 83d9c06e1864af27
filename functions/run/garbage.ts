import { functionMemoryMb } from '../contract/sizing.ts';

const MB = 1024 * 1024;
/** The most memory that one byte of input can take, once it has become routes, cells or JSON objects. */
const MEMORY_PER_BYTE = 50;
/** An input smaller than this always fits, so the memory in use is not checked for it. */
const SMALL_BYTES = 64 * 1024;
/** The share of the function's memory that may be used. The rest is a safety margin. */
const USABLE_SHARE = 0.7;

/**
 * Runs the garbage collector if a large input might not fit in memory otherwise. Left alone, V8 collects only when its
 * heap is nearly full. The previous large request's objects would then still be in memory, and the two requests
 * together could exceed a small function's memory.
 */
export function makeRoomFor({ length: bytes }: Uint8Array | string): void {
  if (bytes < SMALL_BYTES) return;
  if (process.memoryUsage.rss() + MEMORY_PER_BYTE * bytes < USABLE_SHARE * functionMemoryMb() * MB) return;
  // Lambda starts Node with --expose-gc. Ask for a last-resort collection, since an ordinary one would not return the
  // freed pages to the system.
  globalThis.gc?.({ type: 'major', execution: 'sync', flavor: 'last-resort' });
}
