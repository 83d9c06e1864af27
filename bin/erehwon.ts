#!/usr/bin/env node
import { InvalidRequest } from '../functions/contract/errors.ts';
import { CLI_LIMITS } from '../functions/contract/limits.ts';
import { VERSION } from '../functions/contract/version.ts';
import { layoutWriter } from '../functions/reply/csv.ts';
import { ownLayout } from '../functions/reply/csv-layout.ts';
import { FORMATS } from '../functions/reply/formats.ts';
import type { Answer } from '../functions/reply/writer.ts';
import { decompress, type Item, mergeStore, SolveRequest } from '../functions/request/index.ts';
import { solvePuzzle } from '../functions/solver/solve.ts';
import { Failure } from './cli/failure.ts';
import { checkReplacingInput, holdsInput } from './cli/in-place.ts';
import { readInput } from './cli/input.ts';
import { HELP, type Options, readOptions } from './cli/options.ts';
import { clearProgress, print, say, showProgress, writeAnswers } from './cli/output.ts';
import { writeToFile } from './cli/output-file.ts';
import { Spool } from './cli/spool.ts';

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
  const reading = { limits: CLI_LIMITS, keepColumns: isOwnTable || isInPlace || keepColumns };
  const request = new SolveRequest(input, reading);
  const items = readAll(request) ?? new SolveRequest(input, reading);

  if (isInPlace) checkReplacingInput(input, request, format);
  const layout = isOwnTable ? ownLayout(request) : undefined;
  if (layout?.warning) request.warnings.add(() => `${layout.warning}; --format json --keep-columns gives them all`);
  const writer = layout ? layoutWriter(layout) : format.writer(request);
  for (const warning of request.warnings.list) say(`warning: ${warning}`);
  if (strict && request.warnings.count > 0) throw new InvalidRequest('nothing was solved, because of --strict');

  const answers = solve(items, request, writer.needsRoute ?? false, options);
  if (output === undefined) await writeAnswers(answers, writer, request.count, print);
  else await writeToFile(output, (sink) => writeAnswers(answers, writer, request.count, sink));
}

/** The checked puzzles, or undefined if they are too large to hold, and must be read again as they are solved. */
function readAll(request: SolveRequest): Iterable<Item> | undefined {
  const spool = new Spool();
  for (const item of request) {
    spool.add(item);
    if (request.count % 10_000 === 0) showProgress('Read', request.count);
  }
  return spool.isComplete ? spool : undefined;
}

async function* solve(
  items: Iterable<Item>,
  request: SolveRequest,
  withRoute: boolean,
  options: Options,
): AsyncGenerator<Iterable<Answer>, void> {
  const store = mergeStore(request.store, options.store) ?? false;
  if (options.api) {
    const { solveRemotely } = await import('./cli/remote/remote.ts');
    return yield* solveRemotely(items, request, options.api, store, options.output === undefined);
  }
  if (store) say('store is ignored; without --deployed or --url, this command only prints');
  yield solveLocally(items, withRoute);
}

function* solveLocally(items: Iterable<Item>, withRoute: boolean): Generator<Answer, void> {
  for (const { puzzle, row } of items) yield { puzzle, row, result: solvePuzzle(puzzle, withRoute) };
}

try {
  await main(readOptions(process.argv.slice(2)));
  clearProgress();
} catch (error) {
  if (!(error instanceof InvalidRequest || error instanceof Failure)) throw error;
  say(error.message);
  process.exitCode = error instanceof InvalidRequest ? 2 : 1;
}
