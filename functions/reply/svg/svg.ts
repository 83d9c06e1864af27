import { listTolls, type Puzzle, type Result } from '../../solver/solve.ts';
import { grouped } from '../../util/text.ts';
import { element } from '../markup.ts';
import { boothPlot, linePlot, type Plot, pixelsOf } from './plots.ts';
import { PICTURE_STYLE } from './style.ts';

/** The picture shows every booth if neither W nor H is larger than this. */
const MAX_ROADS_WITH_BOOTHS = 16;

export function hasBooths({ W, H }: Result): boolean {
  return Math.max(W, H) <= MAX_ROADS_WITH_BOOTHS;
}

/** Draws the route as an SVG of under 100 KB. The only user data in it is numbers, so it is safe to put in a page. */
export function renderSvg(puzzle: Puzzle, result: Result, size: 'full' | 'compact' = 'full'): string {
  const { W, H, seed, answer, route } = result;
  const plot = hasBooths(result) ? boothPlot(listTolls(puzzle), route, size === 'compact') : linePlot(route);
  const { x, y } = plot;
  const heading = `Total toll ${grouped(answer)}`;
  const grid = `${grouped(W)} × ${grouped(H)} roads${seed === undefined ? '' : `, seed ${seed}`}`;
  const charWidth = plot.isFluid ? 9 : 7;
  const margin = { top: 96, left: 48 + charWidth * grouped(H - 1).length, right: 36, bottom: 64 };
  const width = Math.max(
    36 + charWidth * Math.max(grid.length, plot.note.length),
    margin.left + x.length + margin.right,
  );
  const height = margin.top + Math.max(y.length, 60) + margin.bottom;

  const layers = [
    axes(plot, margin.left),
    element('polyline', { class: 'route', points: pixelsOf(route, x, y).join(' ') }),
    plot.overlay,
    tag('START', x.pixelOf(0), y.pixelOf(0) + 18),
    tag('END', x.pixelOf(W - 1), y.pixelOf(H - 1) - 18),
  ];
  const content = [
    element('title', {}, `The cheapest route across ${grid}. ${heading}.`),
    element('style', {}, PICTURE_STYLE),
    element('rect', { class: 'paper', width, height, rx: 12 }),
    element('text', { class: 'heading', x: 20, y: 32 }, heading),
    element('text', { class: 'note', x: 20, y: 54 }, grid),
    element('text', { class: 'note', x: 20, y: 74 }, plot.note),
    element('g', { transform: `translate(${margin.left} ${margin.top})`, 'text-anchor': 'middle' }, layers.join('\n')),
  ];
  const frame = { class: plot.isFluid ? 'picture fluid' : 'picture', role: 'img', width, height };
  const viewBox = `0 0 ${width} ${height}`;
  return element('svg', { xmlns: 'http://www.w3.org/2000/svg', viewBox, ...frame }, content.join('\n'));
}

function axes({ x, y }: Plot, marginLeft: number): string {
  const label = (text: string, place: object): string => element('text', { class: 'note', ...place }, text);
  const lines = [
    ...x.ticks.map((road) => `M${Math.round(x.pixelOf(road))} 0v${y.length}`),
    ...y.ticks.map((road) => `M0 ${Math.round(y.pixelOf(road))}h${x.length}`),
  ];
  return [
    element('path', { class: 'road', d: lines.join('') }),
    ...x.ticks.map((road) => label(grouped(road), { x: x.pixelOf(road), y: y.length + 20 })),
    ...y.ticks.map((road) => label(grouped(road), { x: -8, y: y.pixelOf(road) + 4, 'text-anchor': 'end' })),
    label('X-road, east →', { x: Math.max(x.length / 2, 48), y: y.length + 44 }),
    label('Y-road, north →', { transform: `translate(${26 - marginLeft} ${Math.max(y.length / 2, 52)}) rotate(-90)` }),
  ].join('');
}

function tag(text: string, x: number, y: number): string {
  const pill = element('rect', { class: 'mark', x: x - 25, y: y - 7.5, width: 50, height: 15, rx: 7.5 });
  return pill + element('text', { class: 'tag', x, y: y + 4 }, text);
}
