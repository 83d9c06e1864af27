#!/usr/bin/env node
import { InvalidRequest, messagesOf } from '../functions/contract/errors.ts';
import { CLI_LIMITS } from '../functions/contract/limits.ts';
import { FORMATS } from '../functions/reply/formats.ts';
import { Reader, type SolveRequest } from '../functions/request/index.ts';
import { backupFor, snapshotOf } from './cli/backup.ts';
import { Failure } from './cli/failure.ts';
import { encodingNamed, readInput } from './cli/input.ts';
import { LocalSolver } from './cli/local-solver.ts';
import { type Options, readOptions } from './cli/options.ts';
import { type Batches, clearProgress, print, type Sink, say, showProgress, writeAnswers } from './cli/output.ts';
import { writeToFile } from './cli/output-file.ts';

const localSolver = new LocalSolver();

async function main(options: Options): Promise<void> {
  const { output, format, formulaGuard, keepColumns } = options;
  if (keepColumns && !format.keepsColumns) say('--keep-columns needs --format csv or json, and is ignored');
  const encoding = options.encoding === undefined ? undefined : await encodingNamed(options.encoding);
  const before = snapshotOf(output);
  const input = await readInput(options.positionals);
  const keepOriginal = backupFor(output, input, before);

  // Check the whole input first, so that a bad row stops the run before there is any output.
  const solvesAhead = !options.callsApi && !options.bucket && format !== FORMATS.json;
  let count = 0;
  const request = new Reader(input, {
    limits: CLI_LIMITS,
    encoding,
    settings: { store: options.store, keepColumns: format.keepsColumns ? keepColumns : undefined },
    keepByDefault: format.keepsColumns && output !== undefined,
    onBlock(block): void {
      if (solvesAhead) localSolver.solveAhead(block);
      count += block.numbers.length / 4;
      showProgress('Read', count);
    },
  }).read();

  const separator = options.extension === '.tsv' ? '\t' : undefined;
  const writer = format.writer(request, { isFile: output !== undefined, separator, formulaGuard });
  // `solve` starts only once the output is open, so nothing is sent to AWS if the file cannot be written.
  const write = (sink: Sink): Promise<void> =>
    writeAnswers(solve(request, writer.needsRoute ?? false, options), writer, request.count, sink);
  await (output === undefined ? write(print) : writeToFile(output, write, keepOriginal));
}

/** The code for an API and for a bucket is loaded only when it is used. */
async function* solve(request: SolveRequest, needsRoute: boolean, options: Options): Batches {
  if (options.callsApi) return yield* (await import('./cli/remote/api.ts')).solveByApi(request, options);
  if (options.bucket) return yield* (await import('./cli/remote/parts.ts')).solveInParts(request, needsRoute, options);
  if (request.settings.store) say('store is ignored without --deployed or --url');
  yield* localSolver.solve(request.rows, needsRoute);
}

try {
  await main(readOptions());
  clearProgress();
} catch (error) {
  if (!(error instanceof InvalidRequest || error instanceof Failure)) throw error;
  for (const message of messagesOf(error)) say(message);
  process.exitCode = error instanceof InvalidRequest ? 2 : 1;
} finally {
  localSolver.close();
}
