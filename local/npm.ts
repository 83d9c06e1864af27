import { readFileSync } from 'node:fs';

const CHECK_EVERY_MS = 100;

/**
 * If this process was started by `npm start`, ends it when npm ends. That takes polling, because npm forwards a
 * signal only to the shell that runs the script, and Debian's shell does not forward the signal to us.
 */
export function endWithNpm(): void {
  if (process.env.npm_lifecycle_event !== 'start') return;
  const atStart = ancestors();
  setInterval(() => ancestors() !== atStart && process.kill(process.pid, 'SIGTERM'), CHECK_EVERY_MS).unref();
}

/**
 * Returns our parent's process id, and also our grandparent's if the parent is a shell. The result changes when npm
 * ends, because npm's orphaned child gets a new parent.
 */
function ancestors(): string {
  try {
    const [, npm = ''] = /^\d+ \((?:sh|dash)\) \S (\d+)/.exec(readFileSync(`/proc/${process.ppid}/stat`, 'utf8')) ?? [];
    return `${process.ppid} ${npm}`;
  } catch {
    // Only Linux has /proc. On other systems, the shell replaces itself with our command, so our parent is npm.
    return String(process.ppid);
  }
}
