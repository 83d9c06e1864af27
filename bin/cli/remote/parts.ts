import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { INPUTS_PREFIX, RUNS_PREFIX } from '../../../functions/contract/constants.ts';
import { InvalidRequest } from '../../../functions/contract/errors.ts';
import { EVENT_LIMITS } from '../../../functions/contract/limits.ts';
import type { Row, SolveRequest } from '../../../functions/request/index.ts';
import { keyOf } from '../../../functions/storage/keys.ts';
import type { JsonObject } from '../../../functions/util/json-object.ts';
import { grouped, printable } from '../../../functions/util/text.ts';
import { Failure } from '../failure.ts';
import type { Options } from '../options.ts';
import { type Batch, type Batches, say, showProgress } from '../output.ts';
import { batchesOf } from './batches.ts';
import { type Bucket, openBucket } from './bucket.ts';
import { parseReply, resultsFor } from './results.ts';

const POLL_MS = 500;
const IF_NEVER_ANSWERED =
  "A new stack misses the uploads of its first five minutes. Otherwise see the function's log, or raise --timeout.";

/** Some of the puzzles, uploaded as one object. */
interface Part {
  readonly runId: string;
  readonly rows: readonly Row[];
  /** How many puzzles there are up to the end of this part. */
  readonly end: number;
  /** How messages refer to this part. */
  readonly name: string;
}

/**
 * Uploads the puzzles in parts, which the stack's queue spreads over its functions. It yields nothing until every part
 * is answered. The user's own columns stay on this machine.
 */
export async function* solveInParts(request: SolveRequest, options: Options): Batches {
  const { count, settings } = request;
  if (settings.store === false) throw new InvalidRequest('the input says "store": false, but --bucket would store it');
  if (settings.runId !== undefined)
    throw new InvalidRequest('the input has a runId, but --bucket names each part itself');
  const [bucketName = '', ...folders] = String(options.bucket).split('/').filter(Boolean);
  const bucket = await openBucket(bucketName, options);
  // Each run has a new folder, so that no earlier result can be taken for its own.
  const folder = [...folders, `cli-${randomUUID()}`].join('/');
  // Find out whether the results can be seen before anything is uploaded.
  await bucket.has(`${RUNS_PREFIX}${folder}/`);

  for (const { runId, rows, end } of partsOf(request, folder)) {
    await bucket.put(INPUTS_PREFIX + runId, JSON.stringify(rows.map(({ puzzle }) => puzzle)));
    showProgress('Uploaded', end, count);
  }
  say(printable(`the parts are in s3://${bucketName}/${INPUTS_PREFIX}${folder}/`));

  for (const part of partsOf(request, folder)) {
    const onWait = (): void => showProgress('The stack has answered', part.end - part.rows.length, count);
    await awaitResult(bucket, part, options.timeout, onWait);
    // Check every result before any is written. They are fetched again below, since all at once would fill the heap.
    await fetchBatch(bucket, part, false);
  }
  for (const part of partsOf(request, folder)) yield await fetchBatch(bucket, part, options.format.needsRoute);
}

/** Yields the parts one at a time, since the rows of all of them would fill the heap. */
function* partsOf(request: SolveRequest, folder: string): Generator<Part, void> {
  let [number, end] = [0, 0];
  for (const rows of batchesOf(request.rows, EVENT_LIMITS.puzzles)) {
    const name = `part ${++number} (puzzles ${grouped(end + 1)} to ${grouped(end + rows.length)})`;
    end += rows.length;
    yield { runId: `${folder}/${number}.json`, rows, end, name };
  }
}

async function awaitResult(bucket: Bucket, part: Part, seconds: number, onWait: () => void): Promise<void> {
  const deadline = Date.now() + 1000 * seconds;
  // answer.json is written last, so the result is whole once it appears.
  while (!(await bucket.has(keyOf(part.runId, 'answer.json')))) {
    if (Date.now() > deadline) throw new Failure(`${part.name} has no answer after ${seconds} s`, IF_NEVER_ANSWERED);
    onWait();
    await sleep(POLL_MS);
  }
}

async function fetchBatch(bucket: Bucket, { runId, rows, name }: Part, needsRoute: boolean): Promise<Batch> {
  // Only answer.json has the routes, but it is about ten times as large.
  const text = await bucket.get(keyOf(runId, needsRoute ? 'answer.json' : 'answer.csv'));
  const [, refusal] = /^\ufeff?error\n(.*)/.exec(text) ?? [];
  if (refusal) throw new Failure(`${name} was refused: ${printable(refusal)}`, 'Check that the stack is up to date.');
  const results = resultsFor(rows, needsRoute ? parseReply(text) : replyOfCsv(text));
  if (!results) throw new Failure(`the result of ${name} does not answer its puzzles`, 'Try again.');
  return { rows, results };
}

/** Turns the lines `W,H,seed,answer` into the reply that answer.json holds, but with empty routes. */
function replyOfCsv(csv: string): JsonObject {
  const [, ...lines] = csv.trimEnd().split('\n');
  const results = lines.map((line) => {
    const [W, H, seed, answer] = line.split(',').map((cell) => (cell === '' ? undefined : Number(cell)));
    return { W, H, seed, answer, route: [] };
  });
  return { results };
}
