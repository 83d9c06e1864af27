import { expect, test, vi } from 'vitest';
import { handler } from '../../functions/handler.ts';
import { httpEvent, sqsEvent } from '../support/events.ts';

test("with a long timeout, an HTTP call still gives up before the gateway's 30 seconds, and an event goes on", async () => {
  vi.stubEnv('BUCKET_NAME', '');
  for (const level of ['info', 'error']) vi.spyOn(console, level).mockImplementation(() => {});
  const context = { awsRequestId: 'id', getRemainingTimeInMillis: () => 900_000 };
  vi.setSystemTime(0);
  const http = handler(httpEvent('POST', '/solve', '9 10 86'), context);
  const queued = handler(sqsEvent({ id: '9 10 86'.padEnd(20_000) }), context);
  vi.setSystemTime(26_000);
  expect([await http, await queued]).toMatchObject([{ statusCode: 500 }, { batchItemFailures: [] }]);
});
