import type { APIGatewayProxyEventV2 as HttpEvent } from 'aws-lambda';
import { InvalidRequest } from '../../contract/errors.ts';
import { CALL_LIMITS } from '../../contract/limits.ts';
import type { Format } from '../../reply/writer.ts';
import { keyNamed, mergeSettings, namesPuzzle, objectOfPairs } from '../../request/index.ts';
import type { Input, Job } from '../../run/job.ts';
import { type Form, readMultipart } from './multipart.ts';

/**
 * An HTTP request, in the shape of a form. `pairs` holds the query's parameters, followed by the form's fields. If the
 * body is not a multipart form, the whole body is the only entry in `bodies`, unless it is empty.
 */
export interface HttpRequest extends Form {
  readonly isPost: boolean;
  /** The values of the known keys, and of `format`. */
  readonly fields: Readonly<Record<string, string | undefined>>;
  /** True if the pairs themselves hold a puzzle. */
  readonly hasPuzzle: boolean;
}

export async function readHttpRequest(event: HttpEvent): Promise<HttpRequest> {
  const isPost = event.requestContext.http.method === 'POST';
  const text = (isPost && event.body) || '';
  const body = event.isBase64Encoded ? Buffer.from(text, 'base64') : text;
  const form = await readMultipart(body, event.headers?.['content-type']);
  const pairs = [...new URLSearchParams(event.rawQueryString ?? ''), ...(form?.pairs ?? [])];
  const bodies = (form?.bodies ?? [body]).filter(({ length }) => length > 0);
  const known = pairs.flatMap(([key, value]) => {
    const name = /^format$/i.test(key) ? 'format' : keyNamed(key);
    return name ? [[name, value] as const] : [];
  });
  const fields = objectOfPairs(known);
  const hasPuzzle = namesPuzzle([...new Set(pairs.map(([key]) => key))]);
  return { isPost, pairs, fields, hasPuzzle, bodies, fileName: form?.fileName };
}

export function jobOf(
  { isPost, pairs, fields, bodies, hasPuzzle }: HttpRequest,
  format: Format,
  runId: string,
): Job<Input> {
  if (bodies.length > 1) throw new InvalidRequest('the form holds several files or texts', { advice: 'give one' });
  if (bodies.length > 0 && hasPuzzle) {
    throw new InvalidRequest('the query and the body both hold a puzzle, or a form does twice', {
      advice: 'give one or the other',
    });
  }
  if (!isPost && mergeSettings({}, fields).store)
    throw new InvalidRequest('store is true, but a GET never stores', { field: 'store', advice: 'use POST' });
  const job = { runId, trigger: 'http', limits: CALL_LIMITS, format, settings: fields } as const;
  if (!isPost || hasPuzzle) {
    // Leave out the keys that choose the reply's format, or they would be kept as the user's own columns.
    const input = objectOfPairs(pairs.filter(([key]) => !/^(?:as|format)$/i.test(key)));
    return { ...job, source: { input, rawInput: fields } };
  }
  const [body = ''] = bodies;
  return { ...job, source: { input: body, rawInput: body }, wasDecodedAsUtf8: true };
}
