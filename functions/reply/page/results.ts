import { cellsOf, type SolveRequest } from '../../request/index.ts';
import type { Point } from '../../solver/route.ts';
import type { Result } from '../../solver/solve.ts';
import { grouped } from '../../util/text.ts';
import { escapeHtml } from '../markup.ts';
import { hasBooths, renderSvg } from '../svg/svg.ts';
import type { Answer, Writer } from '../writer.ts';

// Answers as a part of the page.

/** A wide table scrolls sideways inside this, by keyboard too, while its answers stay in view. */
const TABLE_START = '<div class="table" tabindex="0"><table>';
const TABLE_END = '</table></div>';

/** One seeded puzzle, with its route. */
export function solutionWriter(request: SolveRequest): Writer {
  function each({ puzzle, result }: Answer): string {
    const link = (format: string, text: string): string =>
      `<a href="${addressOf(result)}&amp;as=${format}">${text}</a>`;
    // Shrunk to a phone, the booths' tolls could not be read, so there the style shows a picture without them.
    const compact = hasBooths(result) ? renderSvg(puzzle, result, 'compact') : '';
    return `<section>
<h2 id="total">Least total toll</h2>
<output aria-labelledby="total">${result.answer}</output>
<p><small>Also as ${link('json', 'JSON')}, ${link('text', 'text')} or ${link('svg', 'SVG')}</small></p>${renderWarnings(request)}
</section>
<figure aria-label="The route">${renderSvg(puzzle, result)}${compact}</figure>
<section><h2>Turns</h2><ol>${result.route.map(turn).join('')}</ol></section>`;
  }
  return { needsRoute: true, each };
}

/** One table for each run of rows that share a header. */
export function tableWriter(request: SolveRequest): Writer {
  let previousTable: number | undefined;
  function each(answer: Answer, index: number): string {
    const table = answer.row?.table;
    const columns = table === undefined ? undefined : request.kept.tables[table]?.columns;
    const row = renderRow(answer, columns?.length);
    if (index > 0 && table === previousTable) return row;
    previousTable = table;
    const head = [...(columns ?? ['W', 'H', 'Seed']), 'Answer'].map((name) => `<th>${escapeHtml(name)}`).join('');
    return `${index > 0 ? TABLE_END : ''}${TABLE_START}<thead><tr>${head}<tbody>${row}`;
  }
  return {
    start: [
      `<section id="answers" aria-label="The answers"><h2>${tableTitle(request)}</h2>${renderWarnings(request)}\n`,
    ],
    each,
    end: `${request.count > 0 ? TABLE_END : ''}</section>`,
  };
}

export function tableTitle({ count }: SolveRequest): string {
  return `${grouped(count)} ${count === 1 ? 'answer' : 'answers'}`;
}

function renderWarnings({ warnings }: SolveRequest): string {
  const items = warnings.list.map((warning) => `<li>${escapeHtml(warning)}`).join('');
  return items && `<ul class="warnings" aria-label="Warnings">${items}</ul>`;
}

function renderRow({ result, row }: Answer, width = 3): string {
  const { W, H, seed, answer } = result;
  const cells = row ? cellsOf(row).map(escapeHtml) : [W, H, seed ?? ''];
  const padding = cells.length < width ? `<td colspan="${width - cells.length}">` : '';
  const linked = seed === undefined ? answer : `<a href="${addressOf(result)}">${answer}</a>`;
  return `<tr><td>${cells.join('<td>')}${padding}<td>${linked}`;
}

function addressOf({ W, H, seed }: Result): string {
  return `?W=${W}&amp;H=${H}&amp;seed=${seed}`;
}

function turn([x, y]: Point, at: number, route: readonly Point[]): string {
  const next = route[at + 1];
  const move = next === undefined ? 'arrive' : next[0] > x ? 'go east' : 'go north';
  return `<li>(${x}, ${y}) <small>${move}</small></li>`;
}
