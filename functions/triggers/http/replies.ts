import { toProblem } from '../../contract/errors.ts';
import { FORMATS, type NamedFormat } from '../../reply/formats.ts';
import { withStored } from '../../reply/json.ts';
import { contentSecurityPolicy } from '../../reply/policy.ts';
import { fitsAsHttpBody } from '../../reply/size.ts';
import type { Answers, Solved } from '../../run/job.ts';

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
  return { statusCode, headers, body };
}

export function answersReply(format: NamedFormat, outcome: Solved, more?: HttpReply['headers']): HttpReply {
  const { runId, stored, answers } = outcome;
  const text = answers.reply.toString();
  const body = stored && format === FORMATS.json ? withStored(text, stored) : text;
  return httpReply(200, format.mediaType, body, { vary: 'accept', 'x-run-id': runId, ...more });
}

/** Builds an error reply. If only the storing failed, the reply holds the answers too, provided that they fit. */
export function problemReply(error: unknown, runId: string, answers?: Answers): HttpReply {
  const problem = toProblem(error, runId);
  const solved = answers && fitsAsHttpBody(answers.json) && JSON.parse(answers.json.toString());
  return httpReply(problem.status, 'application/problem+json', JSON.stringify({ ...problem, ...solved }));
}

export async function openApiReply(): Promise<HttpReply> {
  // Load the OpenAPI code only now. It is a quarter of the bundle, and few calls need it.
  const { openApiDocument } = await import('../../reply/openapi.ts');
  return httpReply(200, FORMATS.json.mediaType, JSON.stringify(openApiDocument()));
}
