import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { EVENT_LIMITS, MAX_BYTES } from '../../functions/contract/limits.ts';
import { run } from '../../functions/run/run.ts';

// Lambda starts Node with this flag.
setFlagsFromString('--expose-gc');
vi.stubGlobal('gc', runInNewContext('gc'));

const LARGE = '9 10 86'.padEnd(MAX_BYTES, `\n${' '.repeat(1000)}`);

test.each([
  ['6 MB', 384, true, LARGE],
  ['6 MB in a small gzip', 384, true, gzipSync(LARGE)],
  ['100 KB', 10_240, false, LARGE.slice(0, 100_000)],
  ['one puzzle in a gzip', 128, false, gzipSync('9 10 86')],
])('before %s is read in a function of %i MB, old garbage is freed: %s', async (_, memoryMb, isFreed, input) => {
  vi.stubEnv('AWS_LAMBDA_FUNCTION_MEMORY_SIZE', String(memoryMb));
  vi.spyOn(console, 'info').mockImplementation(() => {});
  // A new `WeakRef` holds its target until the end of the turn, so the target survives this collection.
  const garbage = new WeakRef({});
  globalThis.gc();
  await setImmediate();
  const job = { runId: 'id', trigger: 'sqs', source: { input }, limits: EVENT_LIMITS };
  expect(await run(job, { requestId: 'id', deadline: Infinity })).toMatchObject({ status: 'solved' });
  expect(garbage.deref() === undefined).toBe(isFreed);
});
