import type { APIGatewayProxyEventV2 as HttpEvent } from 'aws-lambda';
import { InvalidRequest, toProblem } from '../../contract/errors.ts';
import { MAX_BYTES } from '../../contract/limits.ts';
import { checkFormat } from '../../reply/formats.ts';
import { type Fault, renderPage, type Typed } from '../../reply/page/page.ts';
import { renderSolution, renderTable } from '../../reply/page/results.ts';
import { namesPuzzle } from '../../request/values/fields.ts';
import type { Invocation } from '../../run/invocation.ts';
import type { Success } from '../../run/job.ts';
import { run } from '../../run/run.ts';
import { jobOf, optionsOf, readHttpRequest } from './http-request.ts';
import { answersReply, type HttpReply, httpReply, openApiReply } from './replies.ts';
import { shownFileOf, withCarriedFile } from './shown-file.ts';

/** The rest of the page takes about 10 KB. */
const ROOM_FOR_ANSWERS = MAX_BYTES - 64 * 1024;

/**
 * The web page: one puzzle by GET, several by POST. Its links and buttons lead back here with `as=`, since under a
 * domain's base path no other relative address is sure to work.
 */
export async function servePage(event: HttpEvent, invocation: Invocation): Promise<HttpReply> {
  const isPost = event.requestContext.http.method === 'POST';
  const query = new URLSearchParams(event.rawQueryString ?? '');
  let typed: Typed = isPost ? { form: 'several', text: '', keepColumns: true } : { form: 'one', query };
  const failed = (error: unknown): HttpReply => {
    const line = error instanceof InvalidRequest ? error.line : undefined;
    const fault: Fault = { ...toProblem(error, invocation.requestId), line };
    return httpReply(fault.status, 'text/html', renderPage({ typed, fault }));
  };

  try {
    const request = withCarriedFile(await readHttpRequest(event));
    const text = request.bodies.find((body) => typeof body === 'string') ?? '';
    if (isPost) typed = { form: 'several', text, keepColumns: /^true$/i.test(String(request.fields.keepColumns)) };
    const view = request.pairs.find(([key]) => key === 'as')?.[1];
    if (view === 'openapi') return openApiReply();
    if (!isPost && !namesPuzzle(request.fields)) return httpReply(200, 'text/html', renderPage(undefined));

    const format = view === undefined ? undefined : checkFormat(view);
    const outcome = await run(jobOf(request, invocation.requestId), optionsOf(request, format), invocation);
    if (outcome.status !== 'solved') return failed(outcome.error);
    if (format) return answersReply(format, outcome, format === 'csv' ? saveAsFile(outcome) : undefined);
    const [first] = outcome.answers;
    const section = !isPost && first ? renderSolution(first.result, outcome.request.warnings) : renderTable(outcome);
    const room = ROOM_FOR_ANSWERS - Buffer.byteLength(JSON.stringify(section.html));
    return httpReply(200, 'text/html', renderPage({ typed, ...section, file: shownFileOf(request, room) }));
  } catch (error) {
    if (error instanceof InvalidRequest) return failed(error);
    throw error;
  }
}

/** A browser shows nothing of a download but its name, so that is where a warning must be hinted at. */
function saveAsFile({ request }: Success): HttpReply['headers'] {
  const name = request.warnings.count > 0 ? 'answers-with-warnings.csv' : 'answers.csv';
  return { 'content-disposition': `attachment; filename="${name}"` };
}
