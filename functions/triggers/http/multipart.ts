import { InvalidRequest } from '../../contract/errors.ts';
import { CALL_LIMITS } from '../../contract/limits.ts';
import { decompress, keyNamed, namesPuzzle } from '../../request/index.ts';

const LONGEST_FILE_NAME = 200;

export interface Form {
  /** The keys and their values, as they were sent. */
  readonly pairs: readonly (readonly [key: string, value: string])[];
  /** The content of each file, and of each text field that holds puzzles. */
  readonly bodies: readonly (Uint8Array | string)[];
  /** The uploaded file's name, cut short if it is long. It is undefined if no file was chosen. */
  readonly fileName: string | undefined;
}

/**
 * Parses a `multipart/form-data` body with Node's own parser, which loads on first use. Returns undefined if the
 * Content-Type is any other.
 */
export async function readMultipart(body: Buffer | string, type = ''): Promise<Form | undefined> {
  if (!/^multipart\/form-data/i.test(type)) return undefined;
  const content = new Response(decompress(body, CALL_LIMITS), { headers: { 'content-type': type } });
  const form = await content.formData().catch(() => {
    throw new InvalidRequest('the multipart form is damaged or cut short, or its Content-Type lacks its boundary');
  });
  const texts: [string, string][] = [];
  const bodies: (Uint8Array | string)[] = [];
  let fileName: string | undefined;
  for (const [key, value] of form) {
    if (typeof value !== 'string') fileName = value.name.slice(0, LONGEST_FILE_NAME) || undefined;
    if (typeof value !== 'string') bodies.push(new Uint8Array(await value.arrayBuffer()));
    else if (keyNamed(key) === 'puzzles') bodies.push(value.trim() && value);
    else texts.push([key, value]);
  }
  // If nothing else holds the puzzles, read the values of the unknown fields as puzzles. For example,
  // `curl -F 'data=<file'` sends a file's content in a text field called `data`.
  const unknown = texts.filter(([key]) => !keyNamed(key) && !/^format$/i.test(key));
  const hasPuzzles = bodies.length > 0 || namesPuzzle([...new Set(texts.map(([key]) => key))]);
  return { pairs: texts, fileName, bodies: hasPuzzles ? bodies : unknown.map(([, value]) => value) };
}
