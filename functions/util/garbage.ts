/** The largest request still fits on top of this much. */
const HARMLESS_BYTES = 24 * 1024 * 1024;

/** The resident size with no garbage. Until the first collection, that of a process which has loaded the S3 client. */
let cleanSize = 80 * 1024 * 1024;

/**
 * Call it before work that may take hundreds of megabytes. V8 collects only when its heap is nearly full, so it would
 * keep what the last large request left, and the two together would pass a small function's memory.
 */
export function collectGarbage(): void {
  if (process.memoryUsage.rss() < cleanSize + HARMLESS_BYTES) return;
  // Lambda starts Node without this flag. Once it is set, each new context has `gc`.
  process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc');
  const gc: NodeJS.GCFunction = process.getBuiltinModule('node:vm').runInNewContext('gc');
  // A plain collection would keep the freed pages.
  gc({ type: 'major', execution: 'sync', flavor: 'last-resort' });
  cleanSize = process.memoryUsage.rss();
}
