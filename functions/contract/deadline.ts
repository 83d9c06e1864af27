// Reading and solving are synchronous, so no timer can stop them at the deadline. Instead, each of their long loops
// calls `checkDeadline`.

/** `checkDeadline` reads the clock only after this much work, counted in characters, so that its calls stay cheap. */
const WORK_PER_CHECK = 16 * 1024;

let deadline = Infinity;
let unchecked = 0;

/**
 * Runs the synchronous function `work` with the deadline `time`, in epoch milliseconds. Throws if the deadline has
 * already passed, or if a call to `checkDeadline` during `work` finds that it has.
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
