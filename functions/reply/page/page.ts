import { InvalidRequest } from '../../contract/errors.ts';
import { CALL_LIMITS, MAX_BYTES } from '../../contract/limits.ts';
import { mentions, type Pair } from '../../request/index.ts';
import { grouped } from '../../util/text.ts';
import { escapeHtml } from '../markup.ts';
import { type FormError, renderError } from './error.ts';
import { PAGE_STYLE } from './style.ts';

/** Which of the two forms was sent, and what it held. */
export type FormValues =
  | { readonly form: 'one'; readonly pairs?: readonly Pair[] }
  | { readonly form: 'several'; readonly text: string; readonly keepColumns: boolean };

export interface Content {
  readonly title?: string;
  readonly answers?: string;
  readonly error?: FormError;
}

const INPUTS = [
  { name: 'W', label: 'W', hint: 'X-roads', example: '9' },
  { name: 'H', label: 'H', hint: 'Y-roads', example: '10' },
  { name: 'seed', label: 'Seed', hint: '0 or more', example: '86' },
];
const INVALID = ' aria-invalid="true" aria-describedby="error" autofocus';
/**
 * The length of the longest pasted text that is put back in the form. Longer text is left out, because the page must
 * fit in a reply, and an escaped character takes up to six bytes.
 */
const LONGEST_TEXT_KEPT = MAX_BYTES / 8;

/**
 * Renders the page, which has two forms. The form that was sent keeps its values, and shows either an error or the
 * answers.
 */
export function renderPage(values: FormValues, { title, answers = '', error }: Content = {}): string {
  const main =
    values.form === 'several'
      ? [formForOne(), formForSeveral(values.text, values.keepColumns, error), answers]
      : [formForOne(values.pairs, error), answers, formForSeveral('', true)];
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title ? `${title} · ` : ''}Erehwon tolls</title>
<style>${PAGE_STYLE}</style>
<header>
<h1>Erehwon tolls</h1>
<p>Every crossing charges the tolls of its two roads. Find the cheapest way from the south-west corner to the
north-east, on up to a billion roads each way.</p>
</header>
<main>
${main.join('\n')}
</main>
<footer>A puzzle by Clive Fraser, published on CodeAbbey. Try <a href="?W=173838&amp;H=165316&amp;seed=1734334">29
billion booths</a>, or read the <a href="?as=openapi">OpenAPI description</a>.</footer>
</html>
`;
}

function formForOne(pairs?: readonly Pair[], error?: FormError): string {
  const inputs = INPUTS.map(({ name, label, hint, example }) => {
    const value = pairs ? (pairs.find(([key]) => mentions(key).join() === name)?.[1] ?? '') : example;
    const state = error?.cause instanceof InvalidRequest && error.cause.field === name ? INVALID : '';
    return `<label>${label} <small>${hint}</small>
<input name="${name}" value="${escapeHtml(value)}" inputmode="numeric" autocomplete="off" required${state}></label>`;
  });
  return `<form>${renderError(error)}${inputs.join('\n')}\n<button>Solve</button></form>`;
}

function formForSeveral(text: string, keepColumns: boolean, error?: FormError): string {
  const kept = text.length <= LONGEST_TEXT_KEPT ? escapeHtml(text) : '';
  const [textState, fileState] = error?.fileName ? ['', INVALID] : [error ? INVALID : '', ''];
  // The browser scrolls to #answers after it sends this form. If there is an error, give the form that id, so that the
  // error is seen.
  const id = error ? ' id="answers"' : '';
  // A browser drops a line end that comes straight after `<textarea>`. The markup has a spare line end there, so that
  // text which starts with a blank line keeps it.
  return `<form class="several"${id} method="post" enctype="multipart/form-data" action="?#answers">${renderError(error)}
<label>Several puzzles <small>up to ${grouped(CALL_LIMITS.puzzles)} lines</small>
<textarea name="puzzles" rows="5" spellcheck="false" placeholder="9 10 86&#10;173838 165316 1734334"${textState}>
${kept}</textarea></label>
<label class="option"><input type="checkbox" name="keepColumns" value="true"${keepColumns ? ' checked' : ''}>
Keep my other columns <small>such as ids and notes</small></label>
<label>Or a file <small>text, CSV or JSON</small><input type="file" name="file"${fileState}></label>
<button>Show a table</button>
</form>`;
}
