import { replyTooLarge, toProblem } from '../../contract/errors.ts';
import { MAX_BYTES } from '../../contract/limits.ts';
import { FORMATS, type NamedFormat } from '../../reply/formats.ts';
import { withStored } from '../../reply/json.ts';
import { contentSecurityPolicy } from '../../reply/policy.ts';
import type { Answers, Outcome } from '../../run/job.ts';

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
  // Lambda measures the reply as JSON, so do the same. A character takes at most six bytes in JSON, so a short body
  // need not be measured. `solveAll` has already checked the size of answers without kept columns, so the error blames
  // the kept columns.
  if (body.length > MAX_BYTES / 8 && Buffer.byteLength(JSON.stringify(reply)) > MAX_BYTES) {
    throw replyTooLarge('the kept columns');
  }
  return reply;
}

export function answersReply(
  format: NamedFormat,
  outcome: Outcome & { status: 'solved' },
  more?: HttpReply['headers'],
): HttpReply {
  const { runId, stored, answers } = outcome;
  const headers = { vary: 'accept', 'x-run-id': runId, ...more };
  const body = answers.reply.toString();
  if (format !== FORMATS.json) return httpReply(200, format.mediaType, body, headers);
  return httpReply(200, format.mediaType, stored ? withStored(body, stored) : body, headers);
}

/** Builds an error reply. If the puzzles were solved and only the storing failed, the reply holds the answers too. */
export function problemReply(error: unknown, runId: string, answers?: Answers): HttpReply {
  const problem = toProblem(error, runId);
  const body = JSON.stringify({ ...problem, ...(answers && JSON.parse(answers.json.toString())) });
  return httpReply(problem.status, 'application/problem+json', body);
}

export async function openApiReply(): Promise<HttpReply> {
  // Load the OpenAPI code only now. It is a quarter of the bundle, and few calls need it.
  const { openApiDocument } = await import('../../reply/openapi.ts');
  return httpReply(200, FORMATS.json.mediaType, JSON.stringify(openApiDocument()));
}
