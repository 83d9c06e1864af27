import type { APIGatewayProxyEventV2 as HttpEvent } from 'aws-lambda';
import { type InvalidRequest, invalid } from '../../contract/errors.ts';
import { CALL_LIMITS } from '../../contract/limits.ts';
import { formatNamed, type NamedFormat } from '../../reply/formats.ts';
import { fitsAsHttpBody } from '../../reply/size.ts';
import type { Format } from '../../reply/writer.ts';
import { holdsPuzzle, keyNamed, mergeSettings, objectOfPairs, type Pair } from '../../request/index.ts';
import type { Input, Invocation, Job } from '../../run/job.ts';
import { type Form, isFormatKey, readForm } from './form.ts';

/** An HTTP request, in the shape of a form. `pairs` holds the query's parameters, followed by the form's fields. */
export interface HttpRequest extends Form {
  readonly isPost: boolean;
  /** The values of the keys that the reader knows. */
  readonly fields: Readonly<Record<string, string | undefined>>;
}

export async function readHttpRequest(event: HttpEvent): Promise<HttpRequest> {
  const isPost = event.requestContext.http.method === 'POST';
  const text = (isPost && event.body) || '';
  const body = event.isBase64Encoded ? Buffer.from(text, 'base64') : text;
  const form = await readForm(body, event.headers?.['content-type']);
  const pairs = [...new URLSearchParams(event.rawQueryString ?? ''), ...form.pairs];
  return { ...form, isPost, pairs, fields: Object.fromEntries(knownPairs(pairs)) };
}

/**
 * Returns a request's job, whose format is the one called `formatName`, or else `defaultFormat`. A bad request gets a job
 * too, with a refusal. So it is logged like any other, and answered under the runId that it gave, even in its body.
 */
export function jobOf<Default extends Format>(
  request: HttpRequest,
  { requestId }: Invocation,
  formatName: string | undefined,
  defaultFormat: Default,
): Job<Input> & { readonly format: NamedFormat | Default } {
  const job = {
    runId: requestId,
    trigger: 'http',
    limits: CALL_LIMITS,
    settings: request.fields,
    wasDecodedAsUtf8: true,
    fitsReply: fitsAsHttpBody,
  } as const;
  try {
    return {
      ...job,
      source: inputOf(request),
      format: formatName === undefined ? defaultFormat : formatNamed(formatName),
    };
  } catch (error) {
    return { ...job, source: { input: request.bodies[0], refusal: error as InvalidRequest }, format: defaultFormat };
  }
}

/** @throws InvalidRequest if the request does not hold its puzzles in just one place, or contradicts itself. */
function inputOf({ isPost, pairs, bodies, refusal }: HttpRequest): Input {
  if (refusal) throw refusal;
  const fields = objectOfPairs(knownPairs(pairs));
  if (!isPost && mergeSettings({}, fields).store)
    throw invalid('request', 'store is true, but a GET never stores', 'use POST', 'store');
  if (bodies.length > 1) throw invalid('request', 'the form holds several files or texts', 'give one');
  if (isPost && !holdsPuzzle(pairs)) return { input: bodies[0] ?? '' };
  if (bodies.length > 0)
    throw invalid(
      'request',
      'the query and the body both hold a puzzle, or a form does twice',
      'give one or the other',
    );
  // Leave out the keys that choose the reply's format, or they would be kept as the user's own columns. Log only the
  // known keys, since a presigned query holds a token.
  return { input: objectOfPairs(pairs.filter(([key]) => !isFormatKey(key))), inputForLog: fields };
}

function knownPairs(pairs: readonly Pair[]): Pair[] {
  return pairs.flatMap(([key, value]) => {
    const name = keyNamed(key);
    return name ? [[name, value] as const] : [];
  });
}
