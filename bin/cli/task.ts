import { CLI_LIMITS } from '../../functions/contract/limits.ts';
import { Reader, type SolveRequest } from '../../functions/request/index.ts';
import { printable } from '../../functions/util/text.ts';
import { writeBackup } from './backup.ts';
import { guardInput } from './in-place.ts';
import { readInput, statRegularFile } from './input.ts';
import type { Options } from './options.ts';
import { type Batches, print, say, showProgress, writeAnswers } from './output.ts';
import { writeToFile } from './output-file.ts';

/** An input that has been read and checked, and the way to write its answers. */
export interface Task {
  readonly request: SolveRequest;
  readonly needsRoute: boolean;
  /**
   * Writes the answers. It opens the output before it asks for the first batch, so nothing is solved if the file cannot
   * be written.
   */
  write(batches: Batches): Promise<void>;
}

/** Reads and checks the whole input, so that a bad row stops the run before there is any output. */
export async function readTask({
  positionals,
  output,
  format,
  extension,
  keepColumns,
}: Pick<Options, 'positionals' | 'output' | 'format' | 'extension' | 'keepColumns'>): Promise<Task> {
  const before = output === undefined ? undefined : statRegularFile(output);
  const rawInput = await readInput(positionals);
  const checkUnchanged = output === undefined ? undefined : guardInput(output, before, rawInput);
  const isFile = output !== undefined;
  let count = 0;
  const request = new Reader(rawInput.content, {
    limits: CLI_LIMITS,
    settings: { keepColumns: keepColumns || undefined },
    keepByDefault: isFile && format.mediaType === 'text/csv',
    onBlock: ({ numbers }) => {
      count += numbers.length / 4;
      showProgress('Read', count);
    },
  }).read();
  const writer = format.writer(request, { isFile, separator: extension === '.tsv' ? '\t' : undefined });
  function beforeReplacing(target: string): void {
    if (!checkUnchanged) return;
    checkUnchanged();
    const backup = writeBackup(target, rawInput.content);
    say(`the original is kept as ${printable(backup)}`);
    // Check again, since the input file may have changed while a large backup was being written.
    checkUnchanged();
  }
  function write(batches: Batches): Promise<void> {
    if (output === undefined) return writeAnswers(batches, writer, request.count, print);
    return writeToFile(output, (sink) => writeAnswers(batches, writer, request.count, sink), beforeReplacing);
  }
  return { request, needsRoute: writer.needsRoute ?? false, write };
}
