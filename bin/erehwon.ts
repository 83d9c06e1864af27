#!/usr/bin/env node
import { InvalidRequest, messagesOf } from '../functions/contract/errors.ts';
import { CLI_LIMITS } from '../functions/contract/limits.ts';
import { Reader, type SolveRequest } from '../functions/request/index.ts';
import { backupFor, snapshotOf } from './cli/backup.ts';
import { Failure } from './cli/failure.ts';
import { encodingNamed, readInput } from './cli/input.ts';
import { LocalSolver } from './cli/local-solver.ts';
import { type Options, readOptions } from './cli/options.ts';
import { type Batches, clearProgress, print, type Sink, say, showProgress, writeAnswers } from './cli/output.ts';
import { writeToFile } from './cli/output-file.ts';

async function main(options: Options): Promise<void> {
  const { output, format, formulaGuard, keepColumns } = options;
  if (keepColumns && !format.keepsColumns) say('--keep-columns needs --format csv or json, and is ignored');
  const encoding = options.encoding === undefined ? undefined : await encodingNamed(options.encoding);
  const before = snapshotOf(output);
  const input = await readInput(options.positionals);
  const keepOriginal = backupFor(output, input, before);

  const localSolver = options.callsApi || options.bucket ? undefined : new LocalSolver(format.needsRoute);
  let count = 0;
  // Check the whole input first, so that a bad row stops the run before there is any output.
  const request = new Reader(input, {
    limits: CLI_LIMITS,
    encoding,
    settings: { store: options.store, keepColumns: format.keepsColumns ? keepColumns : undefined },
    keepByDefault: format.keepsColumns && output !== undefined,
    onBlock(block): void {
      localSolver?.add(block);
      count += block.rowCount;
      showProgress('Read', count);
    },
  }).read();
  if (localSolver && request.settings.store) say('store is ignored without --deployed or --url');

  const separator = options.extension === '.tsv' ? '\t' : undefined;
  const writer = format.writer(request, { isFile: output !== undefined, separator, formulaGuard });
  const batches = localSolver?.solve(request.rows.rest) ?? solveRemotely(request, options);
  // The first batch is asked for only once the output is open, so nothing is sent if the file cannot be written.
  const write = (sink: Sink): Promise<void> => writeAnswers(batches, writer, request.count, sink);
  await (output === undefined ? write(print) : writeToFile(output, write, keepOriginal));
}

/** The code for an API or for a bucket is loaded only when it is used. */
async function* solveRemotely(request: SolveRequest, options: Options): Batches {
  if (options.bucket) yield* (await import('./cli/remote/parts.ts')).solveInParts(request, options);
  else yield* (await import('./cli/remote/api.ts')).solveByApi(request, options);
}

try {
  await main(readOptions());
  clearProgress();
} catch (error) {
  if (!(error instanceof InvalidRequest || error instanceof Failure)) throw error;
  for (const message of messagesOf(error)) say(message);
  process.exitCode = error instanceof InvalidRequest ? 2 : 1;
}
