import type { Point } from '../../solver/route.ts';
import type { Result } from '../../solver/solve.ts';
import { grouped } from '../../util/text.ts';
import type { Answers } from '../answers.ts';
import { hasBooths, renderSvg } from '../svg/svg.ts';

/** Answers as a part of the page. They hold numbers only, so nothing needs escaping. */
export interface Section {
  readonly title: string;
  readonly html: string;
}

/** One seeded puzzle, with its route. */
export function renderSolution(result: Result): Section {
  const { W, H, seed = 0, answer, route } = result;
  const link = (format: string, text: string): string => `<a href="${addressOf(result)}&amp;as=${format}">${text}</a>`;
  const puzzle = { W, H, seed };
  // Shrunk to a phone, the booths' tolls could not be read, so there the style shows a picture without them.
  const compact = hasBooths(result) ? renderSvg(puzzle, result, 'compact') : '';
  const html = `<section>
<h2 id="total">Least total toll</h2>
<output aria-labelledby="total">${answer}</output>
<p><small>Also as ${link('json', 'JSON')}, ${link('text', 'text')} or ${link('svg', 'SVG')}</small></p>
</section>
<figure aria-label="The route">${renderSvg(puzzle, result)}${compact}</figure>
<section><h2>Turns</h2><ol>${route.map(turn).join('')}</ol></section>`;
  return { title: String(answer), html };
}

export function renderTable(answers: Answers): Section {
  const rows = Array.from(answers.results(), (result) => {
    const { W, H, seed, answer } = result;
    const linked = seed === undefined ? answer : `<a href="${addressOf(result)}">${answer}</a>`;
    return `<tr><td>${W}<td>${H}<td>${seed ?? ''}<td>${linked}`;
  });
  const title = `${grouped(rows.length)} ${rows.length === 1 ? 'answer' : 'answers'}`;
  const html = `<section id="answers" tabindex="0" aria-label="The answers"><h2>${title}</h2>
<table><thead><tr><th>W<th>H<th>Seed<th>Answer<tbody>${rows.join('\n')}</table></section>`;
  return { title, html };
}

function addressOf({ W, H, seed }: Result): string {
  return `?W=${W}&amp;H=${H}&amp;seed=${seed}`;
}

function turn([x, y]: Point, at: number, route: readonly Point[]): string {
  const next = route[at + 1];
  const move = next === undefined ? 'arrive' : next[0] > x ? 'go east' : 'go north';
  return `<li>(${x}, ${y}) <small>${move}</small></li>`;
}
