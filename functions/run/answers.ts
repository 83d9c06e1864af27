import { outOfTime, replyTooLarge } from '../contract/errors.ts';
import { MAX_REPLY_BYTES } from '../contract/limits.ts';
import { layoutWriter } from '../reply/csv.ts';
import { ownLayout } from '../reply/csv-layout.ts';
import { FORMATS } from '../reply/formats.ts';
import { Output } from '../reply/writer.ts';
import type { Item, SolveRequest } from '../request/index.ts';
import { solvePuzzle } from '../solver/solve.ts';
import type { Answers, Context } from './job.ts';

/** More than a call may hold, so only an event's batch is ever cut short. */
const PUZZLES_PER_DEADLINE_CHECK = 1024;

/** Gives each answer, as it is solved, to each writer that is wanted. Only their output is kept. */
export function solveAll(items: readonly Item[], request: SolveRequest, isStored: boolean, context: Context): Answers {
  const { runId, format, storeCsv, deadline } = context;
  const layout = isStored && storeCsv ? ownLayout(request) : undefined;
  if (layout?.warning) request.warnings.add(() => `${layout.warning}; the JSON has them all`);

  const reply = format && new Output(format.writer(request, runId));
  const isReplyJson = format === FORMATS.json;
  const json = isStored && !isReplyJson ? new Output(FORMATS.json.writer(request, runId)) : undefined;
  const csv = layout && new Output(layoutWriter(layout));
  const outputs = [reply, json, csv].filter((output) => output !== undefined);
  const withRoute = outputs.some(({ writer }) => writer.needsRoute);

  let lastAnswer: number | undefined;
  for (const [index, { puzzle, row }] of items.entries()) {
    if ((index + 1) % PUZZLES_PER_DEADLINE_CHECK === 0 && Date.now() > deadline) throw outOfTime();
    const answer = { puzzle, row, result: solvePuzzle(puzzle, withRoute) };
    for (const output of outputs) output.add(answer, index);
    lastAnswer = answer.result.answer;
  }

  const body = reply?.finish() ?? '';
  // A reply that only its kept columns make too large is refused later, so that the run is still stored.
  if (Buffer.byteLength(body) > MAX_REPLY_BYTES && request.kept.tables.length === 0) throw replyTooLarge('the routes');
  const document = isReplyJson ? body : (json?.finish() ?? '');
  return { request, lastAnswer, reply: body, json: document, csv: csv?.finish() };
}
