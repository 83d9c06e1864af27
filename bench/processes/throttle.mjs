// Holds a process, with all its threads, to a share of one CPU, by stopping and continuing it. It needs Linux.
// Each message names the process and its share. One with no process lets the last one go.

import { readdirSync, readFileSync } from 'node:fs';

/** Like a scheduler's quota, time that is not used is saved up only this far. */
const MAX_CREDIT_MS = 10;

/** `threads` holds each thread's latest count, so that one which has ended still counts. */
function cpuMs(pid, threads) {
  for (const thread of readdirSync(`/proc/${pid}/task`)) {
    try {
      threads.set(thread, Number.parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8'), 10));
    } catch {
      // It ended just now.
    }
  }
  return threads.values().reduce((sum, nanoseconds) => sum + nanoseconds, 0) / 1e6;
}

function hold(pid, share) {
  const threads = new Map();
  let credit = 0;
  let last = { wall: performance.now(), cpu: cpuMs(pid, threads) };
  const timer = setInterval(() => {
    const now = { wall: performance.now(), cpu: cpuMs(pid, threads) };
    credit = Math.min(MAX_CREDIT_MS, credit + share * (now.wall - last.wall) - (now.cpu - last.cpu));
    last = now;
    process.kill(pid, credit < 0 ? 'SIGSTOP' : 'SIGCONT');
  }, 2);
  return () => {
    clearInterval(timer);
    process.kill(pid, 'SIGCONT');
  };
}

let release;
process.on('message', ({ pid, share }) => {
  release?.();
  release = pid && hold(pid, share);
  process.send('done');
});
process.on('disconnect', () => release?.());
