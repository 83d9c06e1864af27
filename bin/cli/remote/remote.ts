import { InvalidRequest } from '../../../functions/contract/errors.ts';
import type { Row, SolveRequest } from '../../../functions/request/index.ts';
import { parseJson } from '../../../functions/request/index.ts';
import type { Result } from '../../../functions/solver/solve.ts';
import { asObject, type JsonObject } from '../../../functions/util/json-object.ts';
import { grouped, printable } from '../../../functions/util/text.ts';
import { batchesOf } from '../batches.ts';
import { Failure } from '../failure.ts';
import type { ApiOptions } from '../options.ts';
import { type Answer, say } from '../output.ts';
import { solveUrl } from './address.ts';
import { connect } from './client.ts';
import type { Response } from './post.ts';

/** Asks an API for the answers, with one call for each batch. The CLI loads this folder only when it calls an API. */
export async function* solveRemotely(
  { rows, isBatch, count }: SolveRequest,
  api: ApiOptions,
  store: boolean,
  isPrinting: boolean,
): AsyncGenerator<Answer[], void> {
  const url = solveUrl(api);
  const call = await connect(url, api);

  async function solveBatch(batch: readonly Row[]): Promise<Answer[]> {
    // Kept columns stay on this machine, and are joined to the results below.
    const puzzles = batch.map(({ puzzle }) => puzzle);
    const response = await call(JSON.stringify({ ...(isBatch ? { puzzles } : puzzles[0]), store }));
    const json = parseJson(response.body);
    const reply = asObject(json.error ? undefined : json.value);
    if (response.status !== 200) throw failureOf(response, reply, api);

    const results = [isBatch ? reply.results : reply].flat().map(asObject);
    if (results.length !== batch.length || !results.every(isResult)) {
      throw new Failure(`the reply from ${url} holds no answers`, "Check that this is the solver's address.");
    }
    if (store) say(`stored as ${printable(String(asObject(reply.stored).answer))}`);
    return results.map(({ W, H, seed, answer, route }, at) => ({
      row: batch[at] as Row,
      result: { W, H, seed, answer, route },
    }));
  }

  let printed = 0;
  for (const batch of batchesOf(rows)) {
    yield await solveBatch(batch).catch((error: Error) => {
      if (isPrinting)
        error.message += `${error.message.endsWith('.') ? '' : '.'} ${grouped(printed)} of ${grouped(count)} answers were printed.`;
      throw error;
    });
    printed += batch.length;
  }
}

/**
 * Checks that a result's fields hold only integers. The fields are printed without escaping, so text from the server
 * must not get through.
 */
function isResult(value: JsonObject): value is JsonObject & Result {
  const { W, H, seed = 0, answer, route } = value;
  const isPoint = (point: unknown): boolean => Array.isArray(point) && point.every(Number.isSafeInteger);
  return [W, H, seed, answer].every(Number.isSafeInteger) && Array.isArray(route) && route.every(isPoint);
}

function failureOf({ status, headers }: Response, reply: JsonObject, { isSigned }: ApiOptions): Error {
  // The function's errors have a `detail` field, and API Gateway's own errors have a `message` field.
  const reason = printable(String(reply.detail ?? reply.message ?? 'no reason given').slice(0, 500));
  const cause = `the API answered ${status} (${reason})`;
  if (reply.field === 'store') return new Failure(cause, 'Do without --store, or deploy with storage on.');
  if (status === 400 && reply.detail) return new InvalidRequest(reason);
  if (status >= 300 && status < 400) {
    const target = printable(headers.location ?? 'nowhere');
    return new Failure(
      `the API redirects to ${target}, and no redirect is followed`,
      'If you trust it, pass it as --url.',
    );
  }
  if (status === 401 || status === 403) {
    const first = isSigned ? 'Check that your credentials are current, and for its account' : 'Drop --no-sign-request';
    return new Failure(cause, `${first}: the caller needs execute-api:Invoke on this API.`);
  }
  if (status === 429)
    return new Failure(`the call was throttled: ${cause}`, "Wait and try again, or raise the API's throttle.");
  if (status < 500) return new Failure(cause, "Check that this is the solver's address.");
  if (reply.runId)
    return new Failure(cause, `Try again. The function's log has the cause under ${printable(String(reply.runId))}.`);
  return new Failure(
    cause,
    "Lambda may be throttled or have timed out. Try again; the API's access log has the cause.",
  );
}
