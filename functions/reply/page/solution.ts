import type { Row } from '../../request/index.ts';
import type { Point } from '../../solver/route.ts';
import type { Result } from '../../solver/solve.ts';
import { hasBooths, renderSvg } from '../svg/svg.ts';
import type { Writer } from '../writer.ts';

/** Renders the answer to one seeded puzzle, with a picture of its route and a list of its turns. */
export function solutionWriter(): Writer {
  function each({ puzzle }: Row, result: Result): string {
    const link = (format: string, text: string): string =>
      `<a href="${addressOf(result)}&amp;as=${format}">${text}</a>`;
    // On a phone, the tolls in the picture would be too small to read. So add a second, compact picture without tolls,
    // which the CSS shows instead on a narrow screen.
    const compact = hasBooths(result) ? renderSvg(puzzle, result, 'compact') : '';
    // The answer names its puzzle, because after Back a browser may show the next puzzle's values in the form.
    return `<section>
<h2 id="total">Least total toll</h2>
<p id="puzzle"><small>W&nbsp;${result.W}, H&nbsp;${result.H}, seed&nbsp;${result.seed}</small></p>
<output aria-labelledby="total puzzle">${result.answer}</output>
<p><small>Also as ${link('json', 'JSON')}, ${link('text', 'text')} or ${link('svg', 'SVG')}</small></p>
</section>
<figure aria-label="The route">${renderSvg(puzzle, result)}${compact}</figure>
<section><h2>Turns</h2><ol>${result.route.map(turn).join('')}</ol></section>`;
  }
  return { each };
}

/** Returns the address of the page that shows this puzzle's route, escaped for HTML. */
export function addressOf({ W, H, seed }: Result): string {
  return `?W=${W}&amp;H=${H}&amp;seed=${seed}`;
}

function turn([x, y]: Point, at: number, route: readonly Point[]): string {
  const next = route[at + 1];
  const move = next === undefined ? 'arrive' : next[0] > x ? 'go east' : 'go north';
  return `<li>(${x}, ${y}) <small>${move}</small></li>`;
}
