// Reading and solving are synchronous, so no timer can stop them at the deadline. Instead, each of their long loops
// calls `checkDeadline`.

/**
 * The clock is read once for this much work, counted in characters. A small request is finished before the first
 * reading.
 */
const WORK_PER_CHECK = 16 * 1024;

let deadline = Infinity;
let unchecked = 0;

/**
 * Runs the synchronous function `work` with a deadline, in epoch milliseconds. It throws if that time has already
 * passed, or if `checkDeadline` finds that it has passed meanwhile.
 */
export function withDeadline<T>(time: number, work: () => T): T {
  deadline = time;
  try {
    checkDeadline(WORK_PER_CHECK);
    return work();
  } finally {
    deadline = Infinity;
  }
}

/** Counts some work, and throws if the deadline has passed. Outside `withDeadline`, as in the CLI, it never throws. */
export function checkDeadline(characters: number): void {
  unchecked += characters;
  if (unchecked < WORK_PER_CHECK) return;
  unchecked = 0;
  if (Date.now() > deadline) throw new Error('time ran short before this was solved');
}
