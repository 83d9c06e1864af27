import type { APIGatewayProxyEventV2 as HttpEvent } from 'aws-lambda';
import { InvalidRequest } from '../../contract/errors.ts';
import { CALL_LIMITS } from '../../contract/limits.ts';
import type { Format } from '../../reply/writer.ts';
import { checkFlag, type Fields, fieldsOfPairs, lostCharacters, namesPuzzle } from '../../request/index.ts';
import type { Job } from '../../run/job.ts';
import { type Form, readMultipart } from './multipart.ts';

/**
 * An HTTP request, in the shape of a form. `pairs` holds the query's parameters, followed by the form's fields. If the
 * body is not a multipart form, the whole body is the only entry in `bodies`, unless it is empty.
 */
export interface HttpRequest extends Form {
  readonly isPost: boolean;
  readonly fields: Fields;
}

export async function readHttpRequest(event: HttpEvent): Promise<HttpRequest> {
  const isPost = event.requestContext.http.method === 'POST';
  const text = (isPost && event.body) || '';
  const body = event.isBase64Encoded ? Buffer.from(text, 'base64') : text;
  const form = await readMultipart(body, event.headers?.['content-type']);
  const pairs = [...new URLSearchParams(event.rawQueryString ?? ''), ...(form?.pairs ?? [])];
  const bodies = (form?.bodies ?? [body]).filter(({ length }) => length > 0);
  const fields = fieldsOfPairs(pairs);
  // API Gateway replaces each byte that is not valid UTF-8 with U+FFFD. Refuse such text if columns are kept: the
  // answers would be right, but the kept cells would come back damaged.
  if (checkFlag('keepColumns', fields.keepColumns) && !form && text.includes('\ufffd')) throw lostCharacters();
  return { isPost, pairs, fields, bodies, fileName: form?.fileName };
}

export function jobOf({ isPost, pairs, fields, bodies }: HttpRequest, format: Format, runId: string): Job {
  if (bodies.length > 1) throw new InvalidRequest('the form holds several files or texts', { advice: 'give one' });
  if (bodies.length > 0 && namesPuzzle(fields)) {
    throw new InvalidRequest('the query and the body both hold a puzzle, or a form does twice', {
      advice: 'give one or the other',
    });
  }
  const store = checkFlag('store', fields.store);
  if (store && !isPost)
    throw new InvalidRequest('store is true, but a GET never stores', { field: 'store', advice: 'use POST' });
  const keepColumns = checkFlag('keepColumns', fields.keepColumns);
  const job = { runId, trigger: 'http', limits: CALL_LIMITS, format, store, keepColumns } as const;
  if (!isPost || namesPuzzle(fields)) return { ...job, source: { input: Object.fromEntries(pairs), rawInput: fields } };
  const [body = ''] = bodies;
  return { ...job, source: { input: body, rawInput: body }, warnOnUnknownKeys: keepColumns };
}
