import { replyTooLarge, toProblem } from '../../contract/errors.ts';
import { MAX_BYTES } from '../../contract/limits.ts';
import { replyDocument, type Solved, write } from '../../reply/answers.ts';
import { FORMATS, type Format, writerFor } from '../../reply/formats.ts';
import { contentSecurityPolicy } from '../../reply/policy.ts';
import type { Warnings } from '../../request/values/warnings.ts';
import type { Success } from '../../run/job.ts';

const LONGEST_HEADER = 300;

export interface HttpReply {
  readonly statusCode: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

export function httpReply(statusCode: number, type: string, body: string, more?: HttpReply['headers']): HttpReply {
  const headers: Record<string, string> = {
    'content-type': type.startsWith('text/') ? `${type}; charset=utf-8` : type,
    'x-content-type-options': 'nosniff',
    ...more,
  };
  if (type === 'text/html' || type === FORMATS.svg.mediaType)
    headers['content-security-policy'] = contentSecurityPolicy();
  const reply = { statusCode, headers, body };
  // Lambda measures the reply as JSON, where one character takes up to six bytes. Only kept columns can pass the limit.
  if (body.length > MAX_BYTES / 8 && Buffer.byteLength(JSON.stringify(reply)) > MAX_BYTES) {
    throw replyTooLarge('the kept columns');
  }
  return reply;
}

export function answersReply(format: Format, outcome: Success, more?: HttpReply['headers']): HttpReply {
  const { runId, written, request, answers } = outcome;
  const headers = { vary: 'accept', 'x-run-id': runId, ...more };
  const { mediaType } = FORMATS[format];
  if (format === 'json')
    return httpReply(
      200,
      mediaType,
      `${JSON.stringify({ ...replyDocument(outcome), stored: written?.stored })}\n`,
      headers,
    );
  const body = write(writerFor(format, request), answers);
  return httpReply(200, mediaType, body, { ...headers, ...warningsHeader(request.warnings) });
}

/** The first warning, in printable ASCII, after the number of them. */
function warningsHeader({ count, list: [first] }: Warnings): HttpReply['headers'] {
  if (first === undefined) return {};
  const lead = count > 1 ? `${count} warnings (format=json lists them); the first is ` : '';
  return {
    'x-warnings': (lead + first)
      .replaceAll('…', '...')
      .replace(/[^ -~]/gu, '?')
      .slice(0, LONGEST_HEADER),
  };
}

/** When only the storing failed, the problem document carries the answers too. */
export function problemReply(error: unknown, runId: string, solved?: Solved): HttpReply {
  const problem = toProblem(error, runId);
  const body = JSON.stringify({ ...problem, ...(solved && replyDocument(solved)) });
  return httpReply(problem.status, 'application/problem+json', body);
}

export async function openApiReply(): Promise<HttpReply> {
  // With its schema converter it is a quarter of the code, and few calls ask for it.
  const { openApiDocument } = await import('../../reply/openapi.ts');
  return httpReply(200, FORMATS.json.mediaType, JSON.stringify(openApiDocument()));
}
