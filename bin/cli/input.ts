import { type BigIntStats, createReadStream, existsSync, fstatSync, readFileSync, statSync } from 'node:fs';
import { InvalidRequest, tooLarge } from '../../functions/contract/errors.ts';
import { CLI_LIMITS } from '../../functions/contract/limits.ts';
import { printable } from '../../functions/util/text.ts';

/** Matches an argument that is a whole puzzle and not a file name: JSON, bare numbers or named values. */
const LIKE_A_PUZZLE = /^[{[]|^[\p{N}\s,;.，-]*\p{N}$|&|[=:]\s*\p{N}/u;

export interface Input {
  /** The puzzle that was given as arguments, or the bytes of the input file or of standard input. */
  readonly content: string | Buffer;
  /** The stats of the input file, if the input came from a regular file. */
  readonly file?: BigIntStats;
}

export async function readInput(positionals: readonly string[]): Promise<Input> {
  const [path = '-'] = positionals;
  if (positionals.length === 0 && process.stdin.isTTY)
    throw new InvalidRequest('no puzzle', { advice: 'try erehwon 9 10 86, or --help' });
  if (positionals.length > 1 && existsSync(path) && !/^\d+$/.test(path))
    throw new InvalidRequest('give one file at a time', {
      advice: 'to solve several together, use cat a.csv b.csv | erehwon',
    });
  if (positionals.length > 1 || (LIKE_A_PUZZLE.test(path) && !existsSync(path)))
    return { content: positionals.join(' ') };

  const file = statRegularFile(path);
  try {
    checkSize(file?.size ?? 0);
    if (path === '-') return { content: await readStream(process.stdin), file };
    // A plain file is read in one piece, since joining a stream's chunks needs twice the memory.
    return { content: file ? readFileSync(path) : await readStream(createReadStream(path)), file };
  } catch (error) {
    if (error instanceof InvalidRequest) throw error;
    throw new InvalidRequest(`cannot read ${printable(`${path}: ${(error as Error).message}`)}`);
  }
}

/**
 * Returns a file's stats, or undefined if it is not a regular file. `-` means standard input. Errors are ignored here,
 * since reading or writing the file will report them.
 */
export function statRegularFile(path: string): BigIntStats | undefined {
  try {
    const stats = path === '-' ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
    return stats.isFile() ? stats : undefined;
  } catch {
    return undefined;
  }
}

async function readStream(stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    chunks.push(chunk);
    size += chunk.length;
    checkSize(size);
  }
  return Buffer.concat(chunks);
}

function checkSize(bytes: number | bigint): void {
  if (bytes > CLI_LIMITS.bytes) throw tooLarge('the input', CLI_LIMITS.bytes, CLI_LIMITS.advice);
}
