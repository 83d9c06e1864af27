import { InvalidRequest } from '../../contract/errors.ts';
import { CALL_LIMITS } from '../../contract/limits.ts';
import { decompress, keyNamed, namesPuzzle } from '../../request/index.ts';

export interface Form {
  /** The keys and their values, as they were sent. */
  readonly pairs: readonly (readonly [key: string, value: string])[];
  /** The content of each file, and of each text field that holds puzzles. */
  readonly bodies: readonly (Uint8Array | string)[];
  /** The uploaded file's name. A browser sends an empty name if no file was chosen. */
  readonly fileName: string | undefined;
}

/**
 * Matches the start of a multipart body, and captures its boundary. The boundary is taken from the body so that the
 * Content-Type header may be missing, or even wrong.
 */
const FIRST_PART = /^(?:\r\n)?--([^\r\n"]{1,70})\r\n(?:[\w-]+:[^\r\n]*\r\n)*?content-disposition: *form-data/i;

/**
 * Parses a `multipart/form-data` body with Node's own parser, which loads on first use. Returns undefined for any other
 * body.
 */
export async function readMultipart(body: Buffer | string, type = ''): Promise<Form | undefined> {
  const content = type.includes('multipart/') ? decompress(body, CALL_LIMITS) : body;
  const start = content.slice(0, 1024);
  const head = typeof start === 'string' ? start : Buffer.from(start).toString('latin1');
  const boundary = FIRST_PART.exec(head)?.[1];
  if (boundary === undefined) return undefined;

  const headers = { 'content-type': `multipart/form-data; boundary="${boundary}"` };
  const form = await new Response(decompress(content, CALL_LIMITS), { headers }).formData().catch(() => {
    throw new InvalidRequest('the multipart form is damaged or cut short');
  });
  const texts: [string, string][] = [];
  const bodies: (Uint8Array | string)[] = [];
  let fileName: string | undefined;
  for (const [key, value] of form) {
    if (typeof value !== 'string') fileName = value.name;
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
