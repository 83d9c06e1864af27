import { afterEach, expect, test, vi } from 'vitest';
import { withDeadline } from '../../functions/contract/deadline.ts';
import { EVENT_LIMITS } from '../../functions/contract/limits.ts';
import { marginMs } from '../../functions/contract/sizing.ts';
import { Reader } from '../../functions/request/index.ts';
import { solveAll } from '../../functions/run/answers.ts';

const readerOf = (input) => new Reader(input, { limits: EVENT_LIMITS, keepByDefault: true });
const many = (line) => line.repeat(20_000);
afterEach(() => vi.useRealTimers());

/** The deadline passes just after `work` has begun. */
const late = (work) => () => {
  vi.setSystemTime(0);
  withDeadline(1, () => {
    vi.setSystemTime(2);
    work();
  });
};

test.each([
  ['rows', many('9 10 86\n')],
  ['comments', `${many('# note\n')}9 10 86`],
  ['one quoted cell', `W,H,seed,note\n9,10,86,"${many('a\n')}`],
  ['JSON as text', `${many(' ')}[9, 10, 86]`],
])('reading %s stops at the deadline', (_, input) => {
  expect(late(() => readerOf(input).read())).toThrow('time ran short');
});

test('so does solving', () => {
  const request = readerOf(many('9 10 86\n')).read();
  expect(late(() => solveAll(request, true, { runId: 'id' }))).toThrow('time ran short');
});

test('a small request that has begun is finished, and a deadline ends with its work', () => {
  expect(late(() => readerOf('9 10 86').read())).not.toThrow();
  expect(readerOf(many('9 10 86\n')).read().count).toBe(20_000);
});

test.each([
  [512, 75_000, 7500],
  [512, 25_000, 5183],
  [1769, 25_000, 2500],
  [512, 3000, 750],
])('at %i MB with %i ms left, work stops %i ms early', (memoryMb, remaining, margin) => {
  vi.stubEnv('AWS_LAMBDA_FUNCTION_MEMORY_SIZE', String(memoryMb));
  expect(Math.round(marginMs(remaining))).toBe(margin);
});
