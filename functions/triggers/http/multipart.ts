import { InvalidRequest } from '../../contract/errors.ts';
import { CALL_LIMITS } from '../../contract/limits.ts';
import { decompress, fieldNamed, fieldsOfPairs, namesPuzzle } from '../../request/index.ts';

export interface Form {
  /** The keys and their values, as they were sent. */
  readonly pairs: readonly (readonly [key: string, value: string])[];
  /** Each file, and each text of puzzles. */
  readonly bodies: readonly (Uint8Array | string)[];
  /** A browser sends an empty name if no file was chosen. */
  readonly fileName: string | undefined;
}

/** The first line gives the boundary, so the content type is not needed, and may be wrong. */
const FIRST_PART = /^(?:\r\n)?--([^\r\n"]{1,70})\r\n(?:[\w-]+:[^\r\n]*\r\n)*?content-disposition: *form-data/i;

/** Undefined unless the body is `multipart/form-data`. Node's own parser does the work, and loads on first use. */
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
    else if (fieldNamed(key) === 'puzzles') bodies.push(value.trim() && value);
    else texts.push([key, value]);
  }
  // `curl -F 'data=<file'` sends a file as a field. With nothing else that could hold the puzzles, that is the one.
  const unknown = texts.filter(([key]) => !fieldNamed(key));
  const hasPuzzles = bodies.length > 0 || namesPuzzle(fieldsOfPairs(texts));
  return { pairs: texts, fileName, bodies: hasPuzzles ? bodies : unknown.map(([, value]) => value) };
}
