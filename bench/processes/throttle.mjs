// Holds a process, with all its threads, to a share of one CPU, by stopping and continuing it. It needs Linux.

import { readFileSync } from 'node:fs';

const [pid, share] = process.argv.slice(2).map(Number);
const MS_PER_TICK = 10;
/** Like a scheduler's quota, time that is not used is saved up only this far. */
const MAX_CREDIT_MS = 10;

function cpuMs() {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) * MS_PER_TICK;
}

let credit = 0;
let last = { wall: performance.now(), cpu: cpuMs() };
setInterval(() => {
  const now = { wall: performance.now(), cpu: cpuMs() };
  credit = Math.min(MAX_CREDIT_MS, credit + share * (now.wall - last.wall) - (now.cpu - last.cpu));
  last = now;
  process.kill(pid, credit < 0 ? 'SIGSTOP' : 'SIGCONT');
}, 2);

process.on('disconnect', () => {
  process.kill(pid, 'SIGCONT');
  process.exit(0);
});
