// Load it with --import. When the process exits, it prints its peak resident memory, in kilobytes, on standard error.

const { existsSync, readFileSync, writeSync } = process.getBuiltinModule('node:fs');
const STATUS = '/proc/self/status';

process.on('exit', () => {
  // On Linux, maxRSS starts at the size of the parent process, so it would report the benchmark's own memory.
  const own = existsSync(STATUS) ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))?.[1] : undefined;
  writeSync(2, `peak ${own ?? process.resourceUsage().maxRSS} kB\n`);
});
