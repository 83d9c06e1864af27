import type { Row, SolveRequest } from '../../request/index.ts';
import type { Result } from '../../solver/solve.ts';
import { grouped, printable } from '../../util/text.ts';
import { csvWriter } from '../csv.ts';
import { escapeHtml } from '../markup.ts';
import { sizeAsHttpBody } from '../size.ts';
import type { Writer } from '../writer.ts';
import { addressOf } from './solution.ts';

/** A cell of text may wrap if it has more characters than this. */
const LONGEST_UNWRAPPED = 16;
/** The page shows only this many characters of a cell. The CSV has them all. */
const LONGEST_SHOWN = 1000;

/** A request, with what its `tableWriter` collected and wrote. */
interface SolvedTable {
  readonly request: SolveRequest;
  readonly results: readonly Result[];
  readonly reply: Buffer | string;
}

/** Writes the CSV that the page saves, and collects the results that the page shows. */
export function tableWriter(request: SolveRequest): Writer {
  const csv = csvWriter(request, { isFile: true });
  const results: Result[] = [];
  function each(row: Row, result: Result, index: number): string {
    results.push(result);
    return csv.each(row, result, index);
  }
  return { ...csv, each, results };
}

export function tableTitle({ count }: SolveRequest): string {
  return `${grouped(count)} ${count === 1 ? 'answer' : 'answers'}`;
}

/**
 * Renders the answers, under a link that saves them. The link's own address holds the CSV, so it saves what is shown,
 * whatever the form holds by then. `room` is the number of bytes left in the reply. The CSV takes its share first, and
 * the rows that do not fit beside it are not shown.
 */
export function renderTable(
  { request, results, reply: csv }: SolvedTable,
  fileName: string | undefined,
  room: number,
): string {
  const rows = renderRows(request, results, room - sizeInLink(csv));
  const notes = [
    `From ${fileName ? escapeHtml(printable(fileName)) : 'the text'}.`,
    results.some(({ seed }) => seed !== undefined) ? 'Click an answer to see its route.' : '',
    rows.length < request.count
      ? `<b>This page has room for only ${rows.length} of them. The CSV has them all.</b>`
      : '',
  ];
  // A spreadsheet would not split a file called .csv at its tabs.
  const [extension, type] = request.separator === '\t' ? ['tsv', 'tab-separated-values'] : ['csv', 'csv'];
  const address = `data:text/${type};base64,${Buffer.from(csv).toString('base64')}`;
  // The box of tables has a tab stop, so that it can be scrolled with the keyboard.
  return `<section id="answers" aria-label="The answers">
<h2>${tableTitle(request)}</h2>
<a class="button" download="answers.${extension}" href="${address}">Save as CSV</a>
<p><small>${notes.join(' ')}</small></p>
<div class="tables" tabindex="0">${rows.join('')}${rows.length > 0 ? '</table>' : ''}</div>
</section>`;
}

/** The link holds the CSV in base64. */
export function sizeInLink(csv: Buffer | string): number {
  return (Buffer.byteLength(csv) * 4) / 3;
}

/** Renders as many rows as fit in `room` bytes. A row starts a new table if its header is not that of the row above. */
function renderRows({ rows, tables }: SolveRequest, results: readonly Result[], room: number): string[] {
  const rendered: string[] = [];
  let above: Row | undefined;
  let size = 0;
  for (const row of rows) {
    const names = tables[row.table ?? -1]?.columns ?? ['W', 'H', 'Seed'];
    const start = !above ? tableStart(names) : above.table === row.table ? '' : `</table>${tableStart(names)}`;
    const html = start + renderRow(row, results[rendered.length] as Result, names.length);
    size += sizeAsHttpBody(html);
    if (size > room) break;
    rendered.push(html);
    above = row;
  }
  return rendered;
}

/** The answer is the first column, so that it is in sight on any screen. */
function tableStart(names: readonly string[]): string {
  return `<table><thead><tr>${renderCells('th', ['Answer', ...names])}<tbody>`;
}

function renderRow(row: Row, result: Result, width: number): string {
  const { W, H, seed, answer } = result;
  const cells = row.cells ?? [W, H, seed ?? ''].map(String);
  const padding = cells.length < width ? `<td colspan="${width - cells.length}">` : '';
  const linked = seed === undefined ? answer : `<a href="${addressOf(result)}">${answer}</a>`;
  return `<tr><td>${linked}${renderCells('td', cells)}${padding}`;
}

function renderCells(tag: string, cells: readonly string[]): string {
  return cells.map((cell) => renderCell(tag, cell)).join('');
}

function renderCell(tag: string, cell: string): string {
  const shown = cell.length > LONGEST_SHOWN ? `${cell.slice(0, LONGEST_SHOWN).toWellFormed()}…` : cell;
  // A number that wraps could be misread as two, so a cell with no letter never wraps.
  const mayWrap = shown.length > LONGEST_UNWRAPPED && /\p{L}/u.test(shown);
  return `<${tag}${mayWrap ? ' class="long"' : ''}>${escapeHtml(shown)}`;
}
