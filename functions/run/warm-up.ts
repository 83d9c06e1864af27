import { CALL_LIMITS } from '../contract/limits.ts';
import { FORMATS } from '../reply/formats.ts';
import { Reader } from '../request/index.ts';
import { bucketName } from '../storage/storage.ts';
import { solveAll } from './answers.ts';
import { digestOfRequest } from './digest.ts';

/**
 * Does part of the first call's work while the function loads. Lambda gives the function a whole CPU while it loads,
 * but only 29% of a CPU during a call at 512 MB. The warm-up stores and logs nothing.
 */
export async function warmUp(): Promise<void> {
  const request = new Reader('1000 1000 86', { limits: CALL_LIMITS }).read();
  solveAll(request, false, { runId: 'warm-up', format: FORMATS.json });
  if (!bucketName()) return;
  const digest = digestOfRequest(request);
  await (await import('../storage/s3.ts')).warmUp({ digest });
}
