import { InvalidRequest, MORE_ERRORS, toProblem } from '../../contract/errors.ts';
import { printable } from '../../util/text.ts';
import { escapeHtml } from '../markup.ts';

export interface FormError {
  readonly cause: Error;
  /** The name of the file that was refused. It is undefined if the error is in pasted text. */
  readonly fileName: string | undefined;
}

/**
 * Renders each error with the line of input that caused it. For a file, the advice on what to do next comes first, so
 * that a long list of errors cannot push the advice out of sight.
 */
export function renderError(error: FormError | undefined): string {
  if (!error) return '';
  const { cause, fileName } = error;
  const isInvalid = cause instanceof InvalidRequest;
  const next =
    fileName && `${printable(fileName)} was not answered. When it is ready, choose it again below, and show the table.`;
  const paragraphs = [
    next ? `<p class="next">${escapeHtml(next)}</p>` : '',
    ...(isInvalid ? cause.faults.map(renderOneError) : [`<p>${escapeHtml(toProblem(cause, '').detail)}</p>`]),
    isInvalid && cause.hasMore ? `<p>${MORE_ERRORS}</p>` : '',
  ];
  return `<div id="error" role="alert">${paragraphs.join('')}</div>`;
}

function renderOneError({ pageMessage, line }: InvalidRequest): string {
  const code = line ? `<code>${escapeHtml(printable(line.slice(0, 200).replaceAll('\t', ' ')))}</code>` : '';
  return `<p>${escapeHtml(pageMessage)}${code}</p>`;
}
