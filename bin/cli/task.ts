import { CLI_LIMITS } from '../../functions/contract/limits.ts';
import { decompress, Reader, type SolveRequest } from '../../functions/request/index.ts';
import { printable } from '../../functions/util/text.ts';
import { writeBackup } from './backup.ts';
import { checkReplacingInput, guardInput } from './in-place.ts';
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
  const input = decompress(rawInput.content, CLI_LIMITS);
  const tableFile = output === undefined ? undefined : format.tableFile;
  const request = new Reader(input, {
    limits: CLI_LIMITS,
    keepColumns: keepColumns || tableFile !== undefined || checkUnchanged !== undefined,
    warnOnUnknownKeys: keepColumns,
    onProgress: (count) => showProgress('Read', count),
  }).read();

  if (checkUnchanged) checkReplacingInput(input, request, format);
  // Leave notes out of the output, so that a script may treat any `warnings` in the JSON as `--strict` would.
  const writer =
    tableFile?.writer(request, extension) ?? format.writer({ ...request, warnings: request.warnings.withoutNotes() });
  function beforeReplacing(target: string): void {
    if (!checkUnchanged) return;
    checkUnchanged();
    if (!request.encodingWarning) return;
    // The input is not UTF-8, so it was read as Windows-1252. Only the user can tell whether that guess was right, so
    // keep a backup of the original.
    const backup = writeBackup(target, rawInput.content);
    say(`note: the original is kept as ${printable(backup)}, in case its text was misread`);
    // Check again, since the input file may have changed while a large backup was being written.
    checkUnchanged();
  }
  function write(batches: Batches): Promise<void> {
    if (output === undefined) return writeAnswers(batches, writer, request.count, print);
    return writeToFile(output, (sink) => writeAnswers(batches, writer, request.count, sink), beforeReplacing);
  }
  return { request, needsRoute: writer.needsRoute ?? false, write };
}
