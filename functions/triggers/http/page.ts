import type { APIGatewayProxyEventV2 as HttpEvent } from 'aws-lambda';
import { toProblem } from '../../contract/errors.ts';
import { MAX_REPLY_BYTES } from '../../contract/limits.ts';
import { FORMATS, formatNamed } from '../../reply/formats.ts';
import { type Content, type FormValues, renderPage } from '../../reply/page/page.ts';
import { solutionWriter } from '../../reply/page/solution.ts';
import { renderTable, sizeInLink, tableTitle, tableWriter } from '../../reply/page/table.ts';
import { sizeAsHttpBody } from '../../reply/size.ts';
import { holdsPuzzle } from '../../request/index.ts';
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
  const request = await readHttpRequest(event);
  const { isPost, pairs, fileName } = request;
  const formatName = pairs.find(([key]) => key === 'as')?.[1];
  if (formatName === 'openapi') return openApiReply();
  if (!isPost && !holdsPuzzle(pairs)) return httpReply(200, 'text/html', renderPage({ form: 'one' }));

  const values = formValues(request);
  const page = (status: number, content: Content): HttpReply =>
    httpReply(status, 'text/html', renderPage(values, content));
  const isTable = isPost && formatName === undefined;
  const room = isTable ? MAX_REPLY_BYTES - sizeAsHttpBody(renderPage(values)) : 0;
  const pageFormat = isPost ? { writer: tableWriter, needsRoute: false } : { writer: solutionWriter, needsRoute: true };
  const job = jobOf(preferringFile(request), invocation, formatName, pageFormat);
  const outcome = await run(isTable ? { ...job, fitsReply: (csv) => sizeInLink(csv) <= room } : job, invocation);

  if (outcome.status !== 'solved') {
    const cause = outcome.error;
    return page(toProblem(cause, outcome.runId).status, { title: 'Error', error: { cause, fileName } });
  }
  const { answers } = outcome;
  if (isTable) return page(200, { title: tableTitle(answers.request), answers: renderTable(answers, fileName, room) });
  if (formatName === undefined)
    return page(200, { title: String(answers.lastAnswer), answers: answers.reply.toString() });
  const format = formatNamed(formatName);
  return answersReply(format, outcome, format === FORMATS.csv ? AS_DOWNLOAD : undefined);
}

/** A chosen file wins over any text that was left in the box, even if the file is empty. */
function preferringFile(request: HttpRequest): HttpRequest {
  return request.fileName ? { ...request, bodies: request.bodies.filter((body) => typeof body !== 'string') } : request;
}

/** Returns what to put back in the form that was sent. A form that could not be read comes back as new. */
function formValues({ isPost, pairs, bodies, fields, refusal }: HttpRequest): FormValues {
  if (!isPost) return { form: 'one', pairs };
  const text = bodies.find((body) => typeof body === 'string') ?? '';
  return { form: 'several', text, keepColumns: refusal !== undefined || fields.keepColumns?.toLowerCase() === 'true' };
}
