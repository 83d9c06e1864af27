import { functionMemoryMb } from '../contract/sizing.ts';
import { isText } from '../util/text.ts';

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
export function makeRoomFor(input: unknown): void {
  const bytes = isText(input) ? input.length : 0;
  if (bytes < SMALL_BYTES) return;
  if (process.memoryUsage.rss() + MEMORY_PER_BYTE * bytes < USABLE_SHARE * functionMemoryMb() * MB) return;
  // Ask for a last-resort collection. An ordinary one would not return the freed pages to the system.
  (globalThis.gc ?? exposeGc())({ type: 'major', execution: 'sync', flavor: 'last-resort' });
}

/**
 * Returns V8's `gc` function when Node was started without --expose-gc. Setting the flag now adds `gc` only to new
 * contexts, so the function is taken from a new context.
 */
function exposeGc(): NodeJS.GCFunction {
  process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc');
  return process.getBuiltinModule('node:vm').runInNewContext('gc');
}
