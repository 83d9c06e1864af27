#!/usr/bin/env node
import { InvalidRequest } from '../functions/contract/errors.ts';
import { CLI_LIMITS } from '../functions/contract/limits.ts';
import { VERSION } from '../functions/contract/version.ts';
import type { Answer } from '../functions/reply/answers.ts';
import { ownTableWriter } from '../functions/reply/csv.ts';
import { FORMATS, writerFor } from '../functions/reply/formats.ts';
import { decompress } from '../functions/request/decode/gzip.ts';
import { type Item, itemsIn, type Summary, visitRequest } from '../functions/request/request.ts';
import { mergeStore } from '../functions/request/values/check.ts';
import { solvePuzzle } from '../functions/solver/solve.ts';
import { Failure } from './cli/failure.ts';
import { readInput } from './cli/input.ts';
import { HELP, type Options, readOptions } from './cli/options.ts';
import { clearProgress, print, type Sink, say, showProgress, writeAnswers } from './cli/output.ts';
import { replaceFile } from './cli/output-file.ts';
import { Spool } from './cli/spool.ts';

/** All of the input is checked first, so that a bad row stops the run before any output. */
async function main(options: Options): Promise<void> {
  if (options.help) return print(HELP);
  if (options.version) return print(`${VERSION}\n`);
  const { output } = options;
  const input = await readInput(options.words);
  const answers = prepare(decompress(input, CLI_LIMITS), options);
  await (output === undefined ? answers(print) : replaceFile(output, answers));
}

/** Reads and checks the input. Returns a function that solves it, and writes the answers. */
function prepare(input: Uint8Array | string, options: Options): (sink: Sink) => Promise<void> {
  const { format, keepColumns, output, strict } = options;
  if (keepColumns && format !== 'csv' && format !== 'json')
    say('--keep-columns needs --format csv or json, and is ignored');
  const isOwnTable = output !== undefined && format === 'csv';
  const reading = { limits: CLI_LIMITS, keepColumns: isOwnTable || keepColumns };

  const spool = new Spool();
  let count = 0;
  const request = visitRequest(input, reading, (item) => {
    spool.add(item);
    if (++count % 10_000 === 0) showProgress('Read', count);
  });
  const writer = isOwnTable ? ownTableWriter(request) : writerFor(format, request);
  for (const warning of request.warnings.list) say(`warning: ${warning}`);
  if (strict && request.warnings.count > 0) throw new InvalidRequest('nothing was solved, because of --strict');
  const items = spool.isComplete ? spool : itemsIn(input, reading);
  return (sink) => writeAnswers(solve(items, request, options), writer, request.count, sink);
}

async function* solve(
  items: Iterable<Item>,
  request: Summary,
  options: Options,
): AsyncGenerator<Iterable<Answer>, void> {
  const store = mergeStore(request.store, options.store) ?? false;
  if (options.api) {
    const { solveRemotely } = await import('./cli/remote/remote.ts');
    return yield* solveRemotely(items, request, options.api, store, options.output === undefined);
  }
  if (store) say('store is ignored; without --deployed or --url, this command only prints');
  yield solveLocally(items, FORMATS[options.format].needsRoute);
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
