import { gzipSync } from 'node:zlib';
import { afterEach, expect, test, vi } from 'vitest';
import { EVENT_LIMITS, MAX_BYTES } from '../../functions/contract/limits.ts';
import { run } from '../../functions/run/run.ts';

const LARGE = '9 10 86'.padEnd(MAX_BYTES, `\n${' '.repeat(1000)}`);

async function runWith(memoryMb, input) {
  vi.stubEnv('AWS_LAMBDA_FUNCTION_MEMORY_SIZE', String(memoryMb));
  vi.spyOn(process.memoryUsage, 'rss').mockReturnValue(300 * 1024 * 1024);
  vi.spyOn(console, 'info').mockImplementation(() => {});
  const job = { runId: 'id', trigger: 'sqs', source: { input, rawInput: input }, limits: EVENT_LIMITS };
  expect(await run(job, { requestId: 'id', deadline: Infinity })).toMatchObject({ status: 'solved' });
}
afterEach(() => vi.unstubAllGlobals());

test.each([
  ['6 MB', 512, LARGE, 1],
  ['6 MB in a small gzip', 512, gzipSync(LARGE), 1],
  ['6 MB', 1769, LARGE, 0],
  ['100 KB', 512, LARGE.slice(0, 100_000), 0],
  ['one puzzle in a gzip', 384, gzipSync('9 10 86'), 0],
])(
  'with 300 MB in use, %s in a function of %i MB collects only if it might not fit',
  async (_, memoryMb, input, times) => {
    vi.stubGlobal('gc', vi.fn());
    await runWith(memoryMb, input);
    expect(globalThis.gc).toHaveBeenCalledTimes(times);
  },
);
