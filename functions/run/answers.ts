import { type InvalidRequest, replyTooLarge } from '../contract/errors.ts';
import { csvWriter } from '../reply/csv.ts';
import { FORMATS } from '../reply/formats.ts';
import { Output } from '../reply/writer.ts';
import type { SolveRequest } from '../request/index.ts';
import { solvePuzzle } from '../solver/solve.ts';
import type { Answers, RunContext } from './job.ts';

/**
 * Solves every puzzle, and writes the answers in each form that the job needs. Each answer is written as soon as it is
 * solved, so the results need not all be held in memory.
 */
export function solveAll(
  request: SolveRequest,
  isToBeStored: boolean,
  { runId, format, fitsReply, upload }: Pick<RunContext, 'runId' | 'format' | 'fitsReply' | 'upload'>,
): Answers {
  const lead = { runId, upload };
  const csv = isToBeStored && upload ? new Output(csvWriter(request, { isFile: true })) : undefined;
  const reply = format && new Output(format.writer(request, { lead }));
  const isReplyJson = format === FORMATS.json;
  const json = isToBeStored && !isReplyJson ? new Output(FORMATS.json.writer(request, { lead })) : undefined;
  const outputs = [reply, json, csv].filter((output) => output !== undefined);
  // A stored run always has routes, in answer.json.
  const lastAnswer = solveInto(outputs, request, isToBeStored || (format?.needsRoute ?? false));

  const body = reply?.finish() ?? '';
  if (fitsReply && !fitsReply(body)) throw tooLargeToSend(request);
  const document = isReplyJson ? body : (json?.finish() ?? '');
  return { request, lastAnswer, reply: body, results: reply?.writer.results ?? [], json: document, csv: csv?.finish() };
}

function tooLargeToSend({ tables }: SolveRequest): InvalidRequest {
  if (tables.length === 0) return replyTooLarge('the routes');
  const pageAdvice = 'untick "Keep my other columns", split the table, or use the CLI';
  return replyTooLarge('the kept columns').with({ pageAdvice });
}

/**
 * Adds every puzzle's answer to each output, and returns the last answer.
 * Do not inline this loop. A Node 24 compiler bug could then give wrong numbers: see `listedAxis` in solver/hull.ts.
 */
function solveInto(outputs: readonly Output[], { rows }: SolveRequest, withRoute: boolean): number | undefined {
  let lastAnswer: number | undefined;
  let index = 0;
  for (const row of rows) {
    const result = solvePuzzle(row.puzzle, withRoute);
    for (const output of outputs) output.add(row, result, index);
    lastAnswer = result.answer;
    index++;
  }
  return lastAnswer;
}
