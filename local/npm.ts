import { readFileSync } from 'node:fs';

const CHECK_EVERY_MS = 100;

/** Ends this process when the npm that started it ends. npm passes a signal to its shell, and Debian's does not pass it on. */
export function endWithNpm(script: string): void {
  if (process.env.npm_lifecycle_event !== script) return;
  const atStart = ancestors();
  setInterval(() => ancestors() !== atStart && process.kill(process.pid, 'SIGTERM'), CHECK_EVERY_MS).unref();
}

/** The ids of the processes up to npm. An orphan gets a new parent. */
function ancestors(): string {
  try {
    const [, npm = ''] = /^\d+ \((?:sh|dash)\) \S (\d+)/.exec(readFileSync(`/proc/${process.ppid}/stat`, 'utf8')) ?? [];
    return `${process.ppid} ${npm}`;
  } catch {
    // Outside Linux, the shell gives way to its one command, so the parent is npm.
    return String(process.ppid);
  }
}
