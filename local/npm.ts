import { readFileSync } from 'node:fs';

const CHECK_EVERY_MS = 100;

/**
 * Ends this process when the npm that started it ends. npm passes a signal on to its shell, but Debian's shell does not
 * pass it on to us.
 */
export function endWithNpm(script: string): void {
  if (process.env.npm_lifecycle_event !== script) return;
  const atStart = ancestors();
  setInterval(() => ancestors() !== atStart && process.kill(process.pid, 'SIGTERM'), CHECK_EVERY_MS).unref();
}

/** Returns the process ids of our parent and, if that is a shell, of its parent. One of them changes when npm ends. */
function ancestors(): string {
  try {
    const [, npm = ''] = /^\d+ \((?:sh|dash)\) \S (\d+)/.exec(readFileSync(`/proc/${process.ppid}/stat`, 'utf8')) ?? [];
    return `${process.ppid} ${npm}`;
  } catch {
    // There is no /proc outside Linux. But there the shell replaces itself with our command, so our parent is npm.
    return String(process.ppid);
  }
}
