import type { Row, SolveRequest } from '../../request/index.ts';
import type { Point } from '../../solver/route.ts';
import type { Result } from '../../solver/solve.ts';
import { grouped } from '../../util/text.ts';
import { escapeHtml } from '../markup.ts';
import { hasBooths, renderSvg } from '../svg/svg.ts';
import type { Writer } from '../writer.ts';

// These writers render answers as HTML, for the web page.

const TABLE_END = '</table></div>';
/** A cell of text may wrap if it has more characters than this. */
const LONGEST_UNWRAPPED = 24;

/** Renders the answer to one seeded puzzle, with a picture of its route and a list of its turns. */
export function solutionWriter(): Writer {
  function each({ puzzle }: Row, result: Result): string {
    const link = (format: string, text: string): string =>
      `<a href="${addressOf(result)}&amp;as=${format}">${text}</a>`;
    // On a phone, the tolls in the picture would be too small to read. So add a second, compact picture without tolls,
    // which the CSS shows instead on a narrow screen.
    const compact = hasBooths(result) ? renderSvg(puzzle, result, 'compact') : '';
    return `<section>
<h2 id="total">Least total toll</h2>
<output aria-labelledby="total">${result.answer}</output>
<p><small>Also as ${link('json', 'JSON')}, ${link('text', 'text')} or ${link('svg', 'SVG')}</small></p>
</section>
<figure aria-label="The route">${renderSvg(puzzle, result)}${compact}</figure>
<section><h2>Turns</h2><ol>${result.route.map(turn).join('')}</ol></section>`;
  }
  return { needsRoute: true, each };
}

/**
 * Renders the answers as a table, and starts a new table whenever the header changes. The answer is the first column,
 * so that it is in sight on any screen.
 */
export function tableWriter(request: SolveRequest): Writer {
  let table: number | undefined;
  function each(row: Row, result: Result, index: number): string {
    const { W, H, seed, answer } = result;
    const names = request.tables[row.table ?? -1]?.columns ?? ['W', 'H', 'Seed'];
    const head = index === 0 ? tableStart(names) : row.table === table ? '' : TABLE_END + tableStart(names);
    table = row.table;
    const cells = row.cells ?? [W, H, seed ?? ''].map(String);
    const padding = cells.length < names.length ? `<td colspan="${names.length - cells.length}">` : '';
    const linked = seed === undefined ? answer : `<a href="${addressOf(result)}">${answer}</a>`;
    return `${head}<tr><td>${linked}${renderCells('td', cells)}${padding}`;
  }
  const hasLinks = [...request.rows].some(({ puzzle }) => 'seed' in puzzle);
  const hint = hasLinks ? '<p><small>Click an answer to see its route.</small></p>' : '';
  const start = `<section id="answers" aria-label="The answers"><h2>${tableTitle(request)}</h2>${hint}\n`;
  return { start: [start], each, end: `${TABLE_END}</section>` };
}

/** Opens a table. The `div` around it has a tab stop, so that a wide table can be scrolled with the keyboard. */
function tableStart(names: readonly string[]): string {
  return `<div class="table" tabindex="0"><table><thead><tr>${renderCells('th', ['Answer', ...names])}<tbody>`;
}

function renderCells(tag: string, cells: readonly string[]): string {
  // A number that wraps could be misread as two, so a cell with no letter never wraps.
  const mayWrap = (cell: string): boolean => cell.length > LONGEST_UNWRAPPED && /\p{L}/u.test(cell);
  return cells.map((cell) => `<${tag}${mayWrap(cell) ? ' class="long"' : ''}>${escapeHtml(cell)}`).join('');
}

export function tableTitle({ count }: SolveRequest): string {
  return `${grouped(count)} ${count === 1 ? 'answer' : 'answers'}`;
}

function addressOf({ W, H, seed }: Result): string {
  return `?W=${W}&amp;H=${H}&amp;seed=${seed}`;
}

function turn([x, y]: Point, at: number, route: readonly Point[]): string {
  const next = route[at + 1];
  const move = next === undefined ? 'arrive' : next[0] > x ? 'go east' : 'go north';
  return `<li>(${x}, ${y}) <small>${move}</small></li>`;
}
