import { InvalidRequest } from '../../contract/errors.ts';
import { CALL_LIMITS } from '../../contract/limits.ts';
import { decompress, holdsPuzzle, keyNamed, type Pair } from '../../request/index.ts';

const LONGEST_FILE_NAME = 200;

export interface Form {
  /** The keys and their values, as they were sent. */
  readonly pairs: readonly Pair[];
  /** The content of each file, and of each text field that holds puzzles. Empty ones are left out. */
  readonly bodies: readonly (Uint8Array | string)[];
  /** The uploaded file's name, cut short if it is long. It is undefined if no file was chosen. */
  readonly fileName?: string;
  /** Set if the form could not be read. */
  readonly refusal?: InvalidRequest;
}

/** Reads a request's body. Unless it is a multipart form, the whole body is the only entry in `bodies`. */
export async function readForm(body: Buffer | string, type = ''): Promise<Form> {
  if (!/^multipart\/form-data/i.test(type)) return { pairs: [], bodies: [body].filter(isNotEmpty) };
  return readMultipart(body, type).catch((refusal) => ({ pairs: [], bodies: [], refusal }));
}

/** Uses Node's own parser, which loads on first use. */
async function readMultipart(body: Buffer | string, type: string): Promise<Form> {
  const content = new Response(decompress(body, CALL_LIMITS), { headers: { 'content-type': type } });
  const form = await content.formData().catch(() => {
    throw new InvalidRequest('the multipart form is damaged or cut short, or its Content-Type lacks its boundary');
  });
  const pairs: Pair[] = [];
  const bodies: (Uint8Array | string)[] = [];
  let fileName: string | undefined;
  for (const [key, value] of form) {
    if (typeof value !== 'string') {
      fileName = value.name.slice(0, LONGEST_FILE_NAME) || undefined;
      bodies.push(new Uint8Array(await value.arrayBuffer()));
    } else if (keyNamed(key) === 'puzzles') bodies.push(value.trim() && value);
    else pairs.push([key, value]);
  }
  // If nothing else holds the puzzles, read the values of the unknown fields as puzzles. For example,
  // `curl -F 'data=<file'` sends a file's content in a text field called `data`.
  const unknown = pairs.filter(([key]) => !keyNamed(key) && !isFormatKey(key)).map(([, value]) => value);
  return { pairs, fileName, bodies: (bodies.length > 0 || holdsPuzzle(pairs) ? bodies : unknown).filter(isNotEmpty) };
}

/** Whether a key chooses the reply's format: `format` does for /solve, and `as` for the web page. */
export function isFormatKey(key: string): boolean {
  return /^(?:as|format)$/i.test(key);
}

function isNotEmpty({ length }: Uint8Array | string): boolean {
  return length > 0;
}
