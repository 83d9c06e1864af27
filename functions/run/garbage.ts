import { LEAST_MEMORY_MB } from '../contract/sizing.ts';

const MB = 1024 * 1024;
/** A little below the least memory that the function is said to need. */
const CEILING = (LEAST_MEMORY_MB - 24) * MB;

/**
 * Frees memory, unless the worst input of this many bytes fits as it is. V8 collects only when its heap is nearly full, so
 * it would keep what the last large request left, and the two together would pass a small function's memory.
 */
export function makeRoomFor(inputBytes: number): void {
  // The routes of 50,000 puzzles, and the cells or JSON objects that each byte can become.
  const needed = 60 * MB + 35 * inputBytes;
  if (process.memoryUsage.rss() + needed < CEILING) return;
  // Lambda starts Node without this flag. Once it is set, each new context has `gc`.
  process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc');
  const gc: NodeJS.GCFunction = process.getBuiltinModule('node:vm').runInNewContext('gc');
  // A plain collection would keep the freed pages.
  gc({ type: 'major', execution: 'sync', flavor: 'last-resort' });
}
