import { type BigIntStats, createReadStream, existsSync, fstatSync, readFileSync, statSync } from 'node:fs';
import { InvalidRequest, tooLarge } from '../../functions/contract/errors.ts';
import { CLI_LIMITS } from '../../functions/contract/limits.ts';
import type { Encoding } from '../../functions/request/index.ts';
import { printable, quote } from '../../functions/util/text.ts';

/** Matches an argument that may be a whole puzzle: a JSON object or list, bare numbers, or several named values. */
const LIKE_A_PUZZLE = /^\{\s*"|^\[[\s[{]*[\d"-].*\]\s*$|^[\p{N}\s,;.，-]*\p{N}$|[=:].*[=:]/su;
/** Matches an argument that is a file's name all the same, since it has an ending or a folder. */
const LIKE_A_FILE = /\.[a-z]\w*$|^[^"]*[/\\]/i;

/** Returns the puzzle that was given as arguments, or the bytes of the input file or of standard input. */
export async function readInput(positionals: readonly string[]): Promise<Buffer | string> {
  const [path = '-'] = positionals;
  if (positionals.length === 0 && process.stdin.isTTY)
    throw new InvalidRequest('no puzzle', { advice: 'try erehwon 9 10 86, or --help' });
  if (positionals.length > 1 && existsSync(path) && !/^\d+$/.test(path))
    throw new InvalidRequest('give one file at a time', {
      advice: 'to solve several together, use cat a.csv b.csv | erehwon',
    });
  if (positionals.length > 1 || (LIKE_A_PUZZLE.test(path) && !LIKE_A_FILE.test(path) && !existsSync(path)))
    return positionals.join(' ');

  const file = statRegularFile(path);
  try {
    checkSize(file?.size ?? 0);
    if (path === '-') return await readStream(process.stdin);
    // A plain file is read in one piece, since joining a stream's chunks needs twice the memory.
    return file ? readFileSync(path) : await readStream(createReadStream(path));
  } catch (error) {
    if (error instanceof InvalidRequest) throw error;
    throw new InvalidRequest(`cannot read ${printable(`${path}: ${(error as Error).message}`)}`);
  }
}

/** Loads a decoder that has every encoding of the web's standard. Node's own gets several of them wrong. */
export async function encodingNamed(label: string): Promise<Encoding> {
  const { TextDecoder } = await import('@exodus/bytes/encoding.js');
  try {
    return { label: new TextDecoder(label).encoding, TextDecoder };
  } catch {
    throw new InvalidRequest(`--encoding is ${quote(label)}`, { advice: 'it must be a label such as windows-1252' });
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
