import type { APIGatewayProxyEventV2 as HttpEvent } from 'aws-lambda';
import { InvalidRequest, toProblem } from '../../contract/errors.ts';
import { MAX_BYTES } from '../../contract/limits.ts';
import { FORMATS, formatNamed } from '../../reply/formats.ts';
import { type FormValues, renderPage } from '../../reply/page/page.ts';
import { solutionWriter, tableTitle, tableWriter } from '../../reply/page/results.ts';
import { namesPuzzle, type SolveRequest } from '../../request/index.ts';
import type { Invocation } from '../../run/job.ts';
import { run } from '../../run/run.ts';
import { type HttpRequest, jobOf, readHttpRequest } from './http-request.ts';
import { fileToRemember, withRememberedFile } from './remembered-file.ts';
import { answersReply, type HttpReply, httpReply, openApiReply } from './replies.ts';

/** The rest of the page takes about 12 KB. */
const ROOM_FOR_ANSWERS = MAX_BYTES - 64 * 1024;

/**
 * The web page: one puzzle by GET, several by POST. Its links and buttons lead back here with `as=`, since under a
 * domain's base path no other relative address is sure to work.
 */
export async function servePage(event: HttpEvent, invocation: Invocation): Promise<HttpReply> {
  const isPost = event.requestContext.http.method === 'POST';
  let request: HttpRequest | undefined;

  function formValues(answers?: string): FormValues {
    if (!isPost) return { form: 'one', query: new URLSearchParams(event.rawQueryString ?? '') };
    if (!request) return { form: 'several', text: '', keepColumns: true };
    const text = request.bodies.find((body) => typeof body === 'string') ?? '';
    const keepColumns = /^true$/i.test(String(request.fields.keepColumns));
    // Text takes the place of the remembered file only once it has been answered.
    const withFile =
      answers === undefined && !request.fileName ? withRememberedFile({ ...request, bodies: [] }) : request;
    const file = fileToRemember(withFile, ROOM_FOR_ANSWERS - Buffer.byteLength(JSON.stringify(answers ?? '')));
    return { form: 'several', text, keepColumns, file };
  }

  function errorPage(cause: Error): HttpReply {
    const error = {
      ...toProblem(cause, invocation.requestId),
      line: cause instanceof InvalidRequest ? cause.line : undefined,
      fileName: request?.bodies.some((body) => typeof body === 'string') ? undefined : request?.fileName?.slice(0, 200),
    };
    return httpReply(error.status, 'text/html', renderPage(formValues(), { title: 'Error', error }));
  }

  try {
    request = withRememberedFile(await readHttpRequest(event));
    const view = request.pairs.find(([key]) => key === 'as')?.[1];
    if (view === 'openapi') return openApiReply();
    if (!isPost && !namesPuzzle(request.fields)) return httpReply(200, 'text/html', renderPage({ form: 'one' }));

    const format = view === undefined ? undefined : formatNamed(view);
    const section = { writer: isPost ? tableWriter : solutionWriter };
    const outcome = await run(jobOf(request, format ?? section, invocation.requestId), invocation);
    if (outcome.status !== 'solved') return errorPage(outcome.error);
    const { reply, lastAnswer, request: solved } = outcome.answers;
    if (format) return answersReply(format, outcome, format === FORMATS.csv ? saveAsFile(solved) : undefined);
    const answers = reply.toString();
    const title = isPost ? tableTitle(solved) : String(lastAnswer);
    return httpReply(200, 'text/html', renderPage(formValues(answers), { title, answers }));
  } catch (error) {
    if (error instanceof InvalidRequest) return errorPage(error);
    throw error;
  }
}

/** A browser shows nothing of a download but its name, so that is where a warning must be hinted at. */
function saveAsFile({ warnings }: SolveRequest): HttpReply['headers'] {
  const name = warnings.count > 0 ? 'answers-with-warnings.csv' : 'answers.csv';
  return { 'content-disposition': `attachment; filename="${name}"` };
}
