import { functionMemoryMb } from '../contract/sizing.ts';
import { isText } from '../util/text.ts';

const MB = 1024 * 1024;
/** What an input can become, at worst, for each of its bytes: routes, cells or JSON objects. */
const MEMORY_PER_BYTE = 50;
/** A smaller input always fits, and is spared the look at the memory. */
const SMALL_BYTES = 64 * 1024;
/** The rest of the function's memory is margin. */
const USABLE_SHARE = 0.7;

/**
 * Frees memory, unless the unpacked input fits as it is. V8 collects only when its heap is nearly full, so it would keep the JSON
 * objects of the last large request, and the two together would pass a small function's memory.
 */
export function makeRoomFor(input: unknown): void {
  const bytes = isText(input) ? input.length : 0;
  if (bytes < SMALL_BYTES) return;
  if (process.memoryUsage.rss() + MEMORY_PER_BYTE * bytes < USABLE_SHARE * functionMemoryMb() * MB) return;
  // A plain collection would keep the freed pages.
  (globalThis.gc ?? exposeGc())({ type: 'major', execution: 'sync', flavor: 'last-resort' });
}

/** Once the flag is set, each new context has `gc`. */
function exposeGc(): NodeJS.GCFunction {
  process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc');
  return process.getBuiltinModule('node:vm').runInNewContext('gc');
}
