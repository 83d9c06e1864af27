#!/usr/bin/env node
import { InvalidRequest } from '../functions/contract/errors.ts';
import { CLI_LIMITS } from '../functions/contract/limits.ts';
import { VERSION } from '../functions/contract/version.ts';
import { ownTableWriter } from '../functions/reply/csv.ts';
import { FORMATS } from '../functions/reply/formats.ts';
import type { Answer } from '../functions/reply/writer.ts';
import { decompress, mergeStore, Reader, type SolveRequest } from '../functions/request/index.ts';
import { solvePuzzle } from '../functions/solver/solve.ts';
import { batchesOf } from './cli/batches.ts';
import { Failure } from './cli/failure.ts';
import { checkReplacingInput, holdsInput } from './cli/in-place.ts';
import { readInput } from './cli/input.ts';
import { HELP, type Options, readOptions } from './cli/options.ts';
import { clearProgress, print, say, showProgress, writeAnswers } from './cli/output.ts';
import { writeToFile } from './cli/output-file.ts';

/** All of the input is checked first, so that a bad row stops the run before any output. */
async function main(options: Options): Promise<void> {
  if (options.help) return print(HELP);
  if (options.version) return print(`${VERSION}\n`);
  const { format, keepColumns, output, strict } = options;
  const sent = await readInput(options.words);
  const input = decompress(sent, CLI_LIMITS);
  if (keepColumns && format !== FORMATS.csv && format !== FORMATS.json)
    say('--keep-columns needs --format csv or json, and is ignored');
  const isOwnTable = output !== undefined && format === FORMATS.csv;
  const isInPlace = output !== undefined && holdsInput(output, sent);
  const reader = new Reader(input, {
    limits: CLI_LIMITS,
    keepColumns: isOwnTable || isInPlace || keepColumns,
    onProgress: (count) => showProgress('Read', count),
  });
  const request = reader.read();

  if (isInPlace) checkReplacingInput(input, reader, request, format);
  const writer = isOwnTable
    ? ownTableWriter(request, '--format json --keep-columns gives them all')
    : format.writer(request);
  for (const warning of request.warnings.list) say(`warning: ${warning}`);
  if (strict && request.warnings.count > 0) throw new InvalidRequest('nothing was solved, because of --strict');

  const answers = solve(request, writer.needsRoute ?? false, options);
  if (output === undefined) await writeAnswers(answers, writer, request.count, print);
  else await writeToFile(output, (sink) => writeAnswers(answers, writer, request.count, sink));
}

async function* solve(
  request: SolveRequest,
  withRoute: boolean,
  options: Options,
): AsyncGenerator<Iterable<Answer>, void> {
  const store = mergeStore(request.store, options.store) ?? false;
  if (options.api) {
    const { solveRemotely } = await import('./cli/remote/remote.ts');
    return yield* solveRemotely(request, options.api, store, options.output === undefined);
  }
  if (store) say('store is ignored; without --deployed or --url, this command only prints');
  // The solver runs faster on many puzzles in a row than in turn with the writer.
  for (const batch of batchesOf(request.items))
    yield batch.map(({ puzzle, row }) => ({ puzzle, row, result: solvePuzzle(puzzle, withRoute) }));
}

try {
  await main(readOptions(process.argv.slice(2)));
  clearProgress();
} catch (error) {
  if (!(error instanceof InvalidRequest || error instanceof Failure)) throw error;
  say(error.message);
  process.exitCode = error instanceof InvalidRequest ? 2 : 1;
}
