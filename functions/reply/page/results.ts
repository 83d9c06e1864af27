import { cellsOf, type SolveRequest } from '../../request/index.ts';
import type { Point } from '../../solver/route.ts';
import type { Result } from '../../solver/solve.ts';
import { grouped } from '../../util/text.ts';
import { escapeHtml } from '../markup.ts';
import { hasBooths, renderSvg } from '../svg/svg.ts';
import type { Answer, Writer } from '../writer.ts';
import { renderTable, type TableRow } from './table.ts';

// Answers as a part of the page.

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

/** One table for each run of rows that share a header. A table's width depends on all its rows, so they are written last. */
export function tableWriter(request: SolveRequest): Writer {
  const tables: { table: number | undefined; rows: TableRow[] }[] = [];
  function each({ result, row }: Answer, index: number): string {
    const { W, H, seed, answer } = result;
    if (index === 0 || tables.at(-1)?.table !== row?.table) tables.push({ table: row?.table, rows: [] });
    const cells = row ? cellsOf(row) : [W, H, seed ?? ''].map(String);
    tables.at(-1)?.rows.push({ cells, answer, link: seed === undefined ? undefined : addressOf(result) });
    if (index < request.count - 1) return '';

    const hasLinks = tables.some(({ rows }) => rows.some(({ link }) => link));
    const namesOf = (table = -1): readonly string[] => request.kept.tables[table]?.columns ?? ['W', 'H', 'Seed'];
    const hint = hasLinks ? '<p><small>Click an answer to see its route.</small></p>' : '';
    return hint + tables.map(({ table, rows }) => renderTable(namesOf(table), rows)).join('');
  }
  const start = `<section id="answers" aria-label="The answers"><h2>${tableTitle(request)}</h2>${renderWarnings(request)}\n`;
  return { start: [start], each, end: '</section>' };
}

export function tableTitle({ count }: SolveRequest): string {
  return `${grouped(count)} ${count === 1 ? 'answer' : 'answers'}`;
}

function renderWarnings({ warnings }: SolveRequest): string {
  const items = warnings.list.map((warning) => `<li>${escapeHtml(warning)}`).join('');
  return items && `<ul class="warnings" aria-label="Warnings">${items}</ul>`;
}

function addressOf({ W, H, seed }: Result): string {
  return `?W=${W}&amp;H=${H}&amp;seed=${seed}`;
}

function turn([x, y]: Point, at: number, route: readonly Point[]): string {
  const next = route[at + 1];
  const move = next === undefined ? 'arrive' : next[0] > x ? 'go east' : 'go north';
  return `<li>(${x}, ${y}) <small>${move}</small></li>`;
}
