import { randomUUID } from 'node:crypto';
import { InvalidRequest } from '../../../functions/contract/errors.ts';
import type { Row, SolveRequest } from '../../../functions/request/index.ts';
import { asObject } from '../../../functions/util/json-object.ts';
import { grouped, printable } from '../../../functions/util/text.ts';
import { Failure } from '../failure.ts';
import type { Options } from '../options.ts';
import { type Batch, type Batches, say } from '../output.ts';
import { solveUrl } from './address.ts';
import { batchesOf } from './batches.ts';
import { connect } from './client.ts';
import type { Response } from './post.ts';
import { resultsFor } from './results.ts';

const CHECK_ADDRESS = "Check that this is the solver's address.";

/** Asks an API for the answers, with one call for each batch. The user's own columns stay on this machine. */
export async function* solveByApi({ rows, isBatch, count, settings }: SolveRequest, options: Options): Batches {
  const { store = false, runId } = settings;
  const [firstBatch = []] = batchesOf(rows);
  if (store && runId !== undefined && firstBatch.length < count) {
    throw new InvalidRequest('a runId names one stored run, and this input takes several calls', {
      advice: `leave the runId out, or send only the first ${grouped(firstBatch.length)} puzzles under it`,
    });
  }
  const url = solveUrl(options);
  const call = await connect(url, options);

  async function solveBatch(batch: readonly Row[]): Promise<Batch> {
    const puzzles = batch.map(({ puzzle }) => puzzle);
    const body = JSON.stringify({ ...(isBatch ? { puzzles } : puzzles[0]), store });
    // Every attempt has the same runId, so a call whose reply was lost is not stored twice.
    const response = await call(runId ?? randomUUID(), body);
    if (response.status !== 200) throw failureOf(response, options);
    const results = resultsFor(batch, response.reply);
    if (!results) throw new Failure(`the reply from ${url} holds no answers`, CHECK_ADDRESS);
    if (store) say(`stored as ${printable(String(asObject(response.reply.stored).answer))}`);
    return { rows: batch, results };
  }

  let printed = 0;
  for (const batch of batchesOf(rows)) {
    yield await solveBatch(batch).catch((error: Error) => {
      if (options.output === undefined)
        error.message += `${error.message.endsWith('.') ? '' : '.'} ${grouped(printed)} of ${grouped(count)} answers were printed.`;
      throw error;
    });
    printed += batch.length;
  }
}

function failureOf({ status, headers, reply }: Response, { signRequest }: Options): Error {
  // The function's errors have a `detail` field, and API Gateway's own errors have a `message` field.
  const reason = printable(String(reply.detail ?? reply.message ?? 'no reason given').slice(0, 500));
  const cause = `the API answered ${status} (${reason})`;
  if (reply.field === 'store') return new Failure(cause, 'Do without --store, or deploy a stack that stores.');
  if (status === 409) return new Failure(cause, 'Give this input another runId.');
  if (status === 400 && reply.detail) return new InvalidRequest(reason);
  if (status >= 300 && status < 400) {
    const target = printable(headers.location ?? 'nowhere');
    return new Failure(
      `the API redirects to ${target}, and no redirect is followed`,
      'If you trust it, pass it as --url.',
    );
  }
  if (status === 401 || status === 403) {
    const first = signRequest
      ? 'Check that your credentials are current, and for its account'
      : 'Drop --no-sign-request';
    return new Failure(cause, `${first}: the caller needs execute-api:Invoke on this API.`);
  }
  if (status === 429)
    return new Failure(`the call was throttled: ${cause}`, "Wait and try again, or raise the API's throttle.");
  if (status < 500) return new Failure(cause, CHECK_ADDRESS);
  if (reply.runId)
    return new Failure(cause, `Try again. The function's log has the cause under ${printable(String(reply.runId))}.`);
  return new Failure(
    cause,
    "Lambda may be throttled or have timed out. Try again; the API's access log has the cause.",
  );
}
