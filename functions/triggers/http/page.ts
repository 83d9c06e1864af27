import type { APIGatewayProxyEventV2 as HttpEvent } from 'aws-lambda';
import { InvalidRequest, toProblem } from '../../contract/errors.ts';
import { MAX_REPLY_BYTES } from '../../contract/limits.ts';
import { FORMATS, formatNamed } from '../../reply/formats.ts';
import { type FormValues, renderPage } from '../../reply/page/page.ts';
import { solutionWriter } from '../../reply/page/solution.ts';
import { renderTable, sizeInReply, tableTitle, tableWriter } from '../../reply/page/table.ts';
import type { Invocation } from '../../run/job.ts';
import { run } from '../../run/run.ts';
import { type HttpRequest, jobOf, readHttpRequest } from './http-request.ts';
import { answersReply, type HttpReply, httpReply, openApiReply } from './replies.ts';

const AS_DOWNLOAD = { 'content-disposition': 'attachment; filename="answers.csv"' };

/**
 * Serves the web page. A GET solves one puzzle, and a POST solves several.
 * The page's links and forms all lead back to the page's own path, and add `as=` to ask for another format. They do not
 * use `/solve`, because a relative link to another path may not work under a custom domain's base path.
 */
export async function servePage(event: HttpEvent, invocation: Invocation): Promise<HttpReply> {
  let request: HttpRequest | undefined;

  function errorPage(cause: Error): HttpReply {
    const page = renderPage(formValues(event, request), {
      title: 'Error',
      error: { cause, fileName: request?.fileName },
    });
    return httpReply(toProblem(cause, invocation.requestId).status, 'text/html', page);
  }

  try {
    request = await readHttpRequest(event);
    const { isPost, pairs, hasPuzzle, fileName } = request;
    const view = pairs.find(([key]) => key === 'as')?.[1];
    if (view === 'openapi') return openApiReply();
    if (!isPost && !hasPuzzle) return httpReply(200, 'text/html', renderPage({ form: 'one' }));

    const format = view === undefined ? undefined : formatNamed(view);
    const pageFormat = { writer: isPost ? tableWriter : solutionWriter };
    const outcome = await run(jobOf(preferringFile(request), format ?? pageFormat, invocation.requestId), invocation);
    if (outcome.status !== 'solved') return errorPage(outcome.error);
    if (format) return answersReply(format, outcome, format === FORMATS.csv ? AS_DOWNLOAD : undefined);

    const { request: solved, reply, results = [], lastAnswer } = outcome.answers;
    const values = formValues(event, request);
    const title = isPost ? tableTitle(solved) : String(lastAnswer);
    const answers = isPost
      ? renderTable(
          { request: solved, results, csv: reply, fileName },
          MAX_REPLY_BYTES - sizeInReply(renderPage(values)),
        )
      : reply.toString();
    return httpReply(200, 'text/html', renderPage(values, { title, answers }));
  } catch (error) {
    if (error instanceof InvalidRequest) return errorPage(error);
    throw error;
  }
}

/** A chosen file wins over any text that was left in the box, even if the file is empty. */
function preferringFile(request: HttpRequest): HttpRequest {
  return request.fileName ? { ...request, bodies: request.bodies.filter((body) => typeof body !== 'string') } : request;
}

/** Returns what to put back in the form that was sent. `request` is undefined if it could not be read. */
function formValues({ requestContext, rawQueryString }: HttpEvent, request: HttpRequest | undefined): FormValues {
  if (requestContext.http.method !== 'POST') return { form: 'one', query: new URLSearchParams(rawQueryString ?? '') };
  const text = request?.bodies.find((body) => typeof body === 'string') ?? '';
  return { form: 'several', text, keepColumns: !request || /^true$/i.test(String(request.fields.keepColumns)) };
}
