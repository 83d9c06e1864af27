import { createReadStream, existsSync, readFileSync, statSync } from 'node:fs';
import { InvalidRequest } from '../../functions/contract/errors.ts';
import { CLI_LIMITS } from '../../functions/contract/limits.ts';
import { printable } from '../../functions/util/text.ts';

/** One quoted argument may be a whole puzzle: JSON, numbers alone, or named values. */
const LIKE_A_PUZZLE = /^[{[]|^[\p{N}\s,;.，-]*\p{N}$|&|[=:]\s*\p{N}/u;

/** The puzzle in the arguments, or the bytes of the file that they name. */
export async function readInput(words: readonly string[]): Promise<string | Buffer> {
  const [path = '-'] = words;
  if (words.length === 0 && process.stdin.isTTY) throw new InvalidRequest('no puzzle; try erehwon 9 10 86, or --help');
  if (words.length > 1 && existsSync(path) && !/^\d+$/.test(path)) throw new InvalidRequest('give one file at a time');
  if (words.length > 1 || (LIKE_A_PUZZLE.test(path) && !existsSync(path))) return words.join(' ');

  try {
    const file = path === '-' ? undefined : statSync(path, { throwIfNoEntry: false });
    // Joining chunks would need twice the memory.
    if (file?.isFile() && file.size <= CLI_LIMITS.bytes) return readFileSync(path);
    return await readStream(path === '-' ? process.stdin : createReadStream(path));
  } catch (error) {
    throw new InvalidRequest(`cannot read ${printable(`${path}: ${(error as Error).message}`)}`);
  }
}

async function readStream(stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    chunks.push(chunk);
    size += chunk.length;
    // Enough for the reader to refuse it.
    if (size > CLI_LIMITS.bytes) break;
  }
  return Buffer.concat(chunks);
}
