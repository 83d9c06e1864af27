import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { serveQueue } from '../../functions/triggers/queue.ts';
import { sqsEvent } from '../support/events.ts';

const DEADLINE = 1000;
const LARGE = '9 10 86\n'.repeat(2000);

beforeEach(() => {
  vi.stubEnv('BUCKET_NAME', '');
  for (const level of ['info', 'error']) vi.spyOn(console, level).mockImplementation(() => {});
});

async function failedMessages(messages) {
  const { batchItemFailures } = await serveQueue(sqsEvent(messages).Records, { requestId: 'id', deadline: DEADLINE });
  return batchItemFailures.map(({ itemIdentifier }) => itemIdentifier);
}

test('no message is begun after the deadline', async () => {
  vi.setSystemTime(DEADLINE);
  expect(await failedMessages({ a: '9 10 86' })).toEqual([]);
  vi.setSystemTime(DEADLINE + 1);
  expect(await failedMessages({ a: '9 10 86' })).toEqual(['a']);
});

test('large requests whose turn comes too late are cut short, and reported', async () => {
  vi.setSystemTime(0);
  const failed = failedMessages({ first: LARGE, second: LARGE, small: '9 10 86' });
  vi.setSystemTime(DEADLINE + 1);
  expect(await failed).toEqual(['first', 'second']);
});

const failuresLogged = () => console.error.mock.calls.map(([line]) => JSON.parse(line));

test('a message that is not begun is logged under its id, with the reason', async () => {
  vi.setSystemTime(DEADLINE + 1);
  await failedMessages({ a: '9 10 86', b: '1 1 1' });
  const error = expect.stringContaining('time ran short');
  expect(failuresLogged()).toMatchObject(['a', 'b'].map((runId) => ({ runId, status: 'failed', error })));
});

test('a named run that is cut short is logged under its name', async () => {
  let now = 0;
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => ++now * 100);
  onTestFinished(() => clock.mockRestore());
  vi.stubEnv('BUCKET_NAME', 'never-reached');
  vi.stubEnv('AWS_ENDPOINT_URL', 'http://127.0.0.1:1');
  expect(await failedMessages({ id: { runId: 'name', puzzles: Array(20_000).fill([9, 10, 86]) } })).toEqual(['id']);
  expect(failuresLogged()).toMatchObject([{ runId: 'name', error: expect.stringContaining('before this was solved') }]);
});

test('a message that waits behind a failure in a FIFO queue is logged too', async () => {
  vi.setSystemTime(0);
  await serveQueue(sqsEvent({ a: 'x', b: '1 1 1' }, { queue: 'queue.fifo' }).Records, {
    requestId: 'id',
    deadline: DEADLINE,
  });
  expect(failuresLogged()).toMatchObject([{ runId: 'b', error: expect.stringContaining('an earlier message') }]);
});
