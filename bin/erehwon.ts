#!/usr/bin/env node
import { InvalidRequest, messagesOf } from '../functions/contract/errors.ts';
import { VERSION } from '../functions/contract/version.ts';
import { mergeSettings } from '../functions/request/index.ts';
import { solvePuzzle } from '../functions/solver/solve.ts';
import { batchesOf } from './cli/batches.ts';
import { Failure } from './cli/failure.ts';
import { FORMATS_WITH_COLUMNS, HELP, type Options, readOptions } from './cli/options.ts';
import { type Batches, clearProgress, print, say } from './cli/output.ts';
import { readTask, type Task } from './cli/task.ts';

async function main(options: Options): Promise<void> {
  if (options.help) return print(HELP);
  if (options.version) return print(`${VERSION}\n`);
  const { keepsColumns } = options.format;
  if (options.keepColumns && !keepsColumns)
    say(`--keep-columns needs --format ${FORMATS_WITH_COLUMNS}, and is ignored`);
  const task = await readTask({ ...options, keepColumns: options.keepColumns && keepsColumns });
  await task.write(solve(task, options));
}

async function* solve({ request, needsRoute }: Task, options: Options): Batches {
  const store = mergeSettings({ ...request.settings }, { store: options.store }).store ?? false;
  if (options.api) {
    const { solveRemotely } = await import('./cli/remote/remote.ts');
    return yield* solveRemotely(request, options.api, store, options.output === undefined);
  }
  if (store) say('store is ignored; without --deployed or --url, this command only prints');
  // Solve a whole batch before writing it. That is faster than alternating between the solver and the writer.
  for (const batch of batchesOf(request.rows))
    yield batch.map((row) => ({ row, result: solvePuzzle(row.puzzle, needsRoute) }));
}

try {
  await main(readOptions(process.argv.slice(2)));
  clearProgress();
} catch (error) {
  if (!(error instanceof InvalidRequest || error instanceof Failure)) throw error;
  for (const message of messagesOf(error)) say(message);
  process.exitCode = error instanceof InvalidRequest ? 2 : 1;
}
