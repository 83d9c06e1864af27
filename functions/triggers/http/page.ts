import type { APIGatewayProxyEventV2 as HttpEvent } from 'aws-lambda';
import { InvalidRequest, toProblem } from '../../contract/errors.ts';
import { MAX_BYTES } from '../../contract/limits.ts';
import { FORMATS, formatNamed } from '../../reply/formats.ts';
import { type FormValues, type RememberedFile, renderPage } from '../../reply/page/page.ts';
import { solutionWriter, tableTitle, tableWriter } from '../../reply/page/results.ts';
import type { Invocation } from '../../run/job.ts';
import { run } from '../../run/run.ts';
import { type HttpRequest, jobOf, readHttpRequest } from './http-request.ts';
import { fileToRemember, withRememberedFile } from './remembered-file.ts';
import { answersReply, type HttpReply, httpReply, openApiReply } from './replies.ts';

/** The most bytes for the answers and a remembered file. The rest of the page takes about 12 KB. */
const ROOM_FOR_ANSWERS = MAX_BYTES - 64 * 1024;
const TEXT_AND_FILE =
  'there is text in the box, and a file too; to use the file, clear the text and choose the file again; to use the text, show the table';

/**
 * Serves the web page. A GET solves one puzzle, and a POST solves several.
 * The page's links and buttons all lead back to the page's own path, and add `as=` to ask for another format. They do
 * not use `/solve`, because a relative link to another path may not work under a custom domain's base path.
 */
export async function servePage(event: HttpEvent, invocation: Invocation): Promise<HttpReply> {
  const isPost = event.requestContext.http.method === 'POST';
  let request: HttpRequest | undefined;

  function formValues(file?: RememberedFile): FormValues {
    if (!isPost) return { form: 'one', query: new URLSearchParams(event.rawQueryString ?? '') };
    const text = request?.bodies.find((body) => typeof body === 'string') ?? '';
    return { form: 'several', text, keepColumns: !request || /^true$/i.test(String(request.fields.keepColumns)), file };
  }

  /**
   * Renders the page with an error. This page does not remember the uploaded file. If it did, the next click would send
   * the refused copy again, even after the user had fixed the file.
   */
  function errorPage(cause: Error): HttpReply {
    const fileName = request && hasText(request) ? undefined : request?.fileName?.slice(0, 200);
    const page = renderPage(formValues(), { title: 'Error', error: { cause, fileName } });
    return httpReply(toProblem(cause, invocation.requestId).status, 'text/html', page);
  }

  try {
    request = withRememberedFile(await readHttpRequest(event));
    const view = request.pairs.find(([key]) => key === 'as')?.[1];
    if (view === 'openapi') return openApiReply();
    if (!isPost && !request.hasPuzzle) return httpReply(200, 'text/html', renderPage({ form: 'one' }));

    if (request.bodies.length > 1 && request.fileName && hasText(request))
      return errorPage(new InvalidRequest(TEXT_AND_FILE));

    const format = view === undefined ? undefined : formatNamed(view);
    const section = { writer: isPost ? tableWriter : solutionWriter };
    const outcome = await run(jobOf(request, format ?? section, invocation.requestId), invocation);
    if (outcome.status !== 'solved') return errorPage(outcome.error);
    const { reply, lastAnswer, request: solved } = outcome.answers;
    if (format)
      return answersReply(
        format,
        outcome,
        format === FORMATS.csv ? { 'content-disposition': 'attachment; filename="answers.csv"' } : undefined,
      );
    const answers = reply.toString();
    const title = isPost ? tableTitle(solved) : String(lastAnswer);
    const file = fileToRemember(request, ROOM_FOR_ANSWERS - Buffer.byteLength(JSON.stringify(answers)));
    return httpReply(200, 'text/html', renderPage(formValues(file), { title, answers }));
  } catch (error) {
    if (error instanceof InvalidRequest) return errorPage(error);
    throw error;
  }
}

function hasText({ bodies }: HttpRequest): boolean {
  return bodies.some((body) => typeof body === 'string');
}
