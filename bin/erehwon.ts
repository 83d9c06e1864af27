#!/usr/bin/env node
import { InvalidRequest, messagesOf } from '../functions/contract/errors.ts';
import { VERSION } from '../functions/contract/version.ts';
import { mergeStore } from '../functions/request/index.ts';
import { solvePuzzle } from '../functions/solver/solve.ts';
import { batchesOf } from './cli/batches.ts';
import { Failure } from './cli/failure.ts';
import { FORMATS_WITH_COLUMNS, HELP, type Options, readOptions } from './cli/options.ts';
import { type Batches, clearProgress, print, say, warningLines } from './cli/output.ts';
import { readTask, type Task } from './cli/task.ts';

async function main(options: Options): Promise<void> {
  if (options.help) return print(HELP);
  if (options.version) return print(`${VERSION}\n`);
  const { keepsColumns } = options.format;
  if (options.keepColumns && !keepsColumns)
    say(`--keep-columns needs --format ${FORMATS_WITH_COLUMNS}, and is ignored`);
  const task = await readTask({ ...options, keepColumns: options.keepColumns && keepsColumns });
  for (const line of warningLines(task.request)) say(line);
  if (options.strict && task.request.warnings.list.some(({ failsStrict }) => failsStrict))
    throw new InvalidRequest('nothing was solved, because of --strict');
  await task.write(solve(task, options));
}

async function* solve({ request, needsRoute }: Task, options: Options): Batches {
  const store = mergeStore(request.store, options.store) ?? false;
  if (options.api) {
    const { solveRemotely } = await import('./cli/remote/remote.ts');
    return yield* solveRemotely(request, options.api, store, options.output === undefined);
  }
  if (store) say('store is ignored; without --deployed or --url, this command only prints');
  // Solve a whole batch before writing it. That is faster than alternating between the solver and the writer.
  for (const batch of batchesOf(request.items))
    yield batch.map(({ puzzle, row }) => ({ puzzle, row, result: solvePuzzle(puzzle, needsRoute) }));
}

try {
  await main(readOptions(process.argv.slice(2)));
  clearProgress();
} catch (error) {
  if (!(error instanceof InvalidRequest || error instanceof Failure)) throw error;
  for (const message of messagesOf(error)) say(message);
  process.exitCode = error instanceof InvalidRequest ? 2 : 1;
}
