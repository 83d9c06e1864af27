import type { Point } from '../../solver/route.ts';
import type { ListedPuzzle } from '../../solver/solve.ts';
import { grouped } from '../../util/text.ts';
import { element } from '../markup.ts';

// A picture holds one of two plots: every booth, or only the route. In a plot's pixels, (0, 0) is the top left.

export interface Scale {
  readonly length: number;
  /** The roads that get a line and a label. */
  readonly ticks: readonly number[];
  readonly pixelOf: (road: number) => number;
}

export interface Plot {
  readonly x: Scale;
  readonly y: Scale;
  readonly note: string;
  /** True if the page may shrink the plot to fit a phone. Its text is then drawn larger. */
  readonly isFluid: boolean;
  /** The SVG elements to draw on top of the route's line. */
  readonly overlay: string;
}

/** Plots every booth, shaded by its toll. Each booth also shows its toll, unless the plot is compact. */
export function boothPlot({ xTolls, yTolls }: ListedPuzzle, route: readonly Point[], isCompact: boolean): Plot {
  const cheapest = Math.min(...xTolls) + Math.min(...yTolls);
  const dearest = Math.max(...xTolls) + Math.max(...yTolls);
  const width = isCompact ? Math.min(28, 384 / xTolls.length - 8) : Math.max(40, 15 + 7 * grouped(dearest).length);
  const size = { width, height: 28, rx: 6 };
  const x = evenScale(xTolls.length, width + (isCompact ? 8 : 12));
  const y = flipped(evenScale(yTolls.length, size.height + 16));

  const booths = xTolls.flatMap((xToll, column) =>
    yTolls.map((yToll, row) => {
      const [left, top] = [x.pixelOf(column) - size.width / 2, y.pixelOf(row) - size.height / 2];
      const box = (style: object): string => element('rect', { ...style, x: left, y: top, ...size });
      const shade = 0.06 + (0.84 * (xToll + yToll - cheapest)) / (dearest - cheapest || 1);
      const isVisited = passes(route, column, row);
      const label = { x: x.pixelOf(column), y: y.pixelOf(row) + 4, ...(isVisited && { class: 'paid' }) };
      return [
        box({ class: 'paper' }),
        box({ class: 'price', 'fill-opacity': shade }),
        isVisited ? box({ class: 'visited' }) : '',
        isCompact ? '' : element('text', label, grouped(xToll + yToll)),
      ].join('');
    }),
  );
  const note = 'Outlined booths are paid. Orange is dear.';
  return { x, y, note, isFluid: isCompact, overlay: booths.join('') };
}

function passes(route: readonly Point[], x: number, y: number): boolean {
  return route.some(([fromX, fromY], leg) => {
    const [toX, toY] = route[leg + 1] ?? [fromX, fromY];
    return fromX <= x && x <= toX && fromY <= y && y <= toY;
  });
}

/** Plots only the route, with its axes stretched so that every turn can be seen. */
export function linePlot(route: readonly Point[]): Plot {
  const labelWidth = (road: number): number => 9 * grouped(road).length + 14;
  const xRoads = route.map(([road]) => road);
  const yRoads = route.map(([, road]) => road);
  const x = turnScale(xRoads, 400, labelWidth);
  const y = flipped(turnScale(yRoads, 380, () => 30));
  const turns = pixelsOf(route, x, y);
  const dots = turns.length > 100 ? [] : turns.map(([cx, cy]) => element('circle', { class: 'mark', cx, cy, r: 3.5 }));
  const count = Math.max(0, route.length - 2);
  const note = `${grouped(count)} ${count === 1 ? 'turn' : 'turns'}. Short legs are drawn longer.`;
  return { x, y, note, isFluid: true, overlay: dots.join('') };
}

/**
 * Converts a route to pixels, and drops repeated points. A route goes only east and north, so each remaining point is
 * at least one pixel further across the plot. At most a thousand points remain, however long the route is.
 */
export function pixelsOf(route: readonly Point[], x: Scale, y: Scale): Point[] {
  const pixels: Point[] = [];
  for (const [column, row] of route) {
    const pixel: Point = [Math.round(x.pixelOf(column)), Math.round(y.pixelOf(row))];
    const last = pixels.at(-1);
    if (last?.[0] !== pixel[0] || last[1] !== pixel[1]) pixels.push(pixel);
  }
  return pixels;
}

function evenScale(roads: number, pitch: number): Scale {
  return {
    length: roads * pitch,
    ticks: Array.from({ length: roads }, (_, road) => road),
    pixelOf: (road) => (road + 0.5) * pitch,
  };
}

/**
 * This share of an axis's length is divided evenly among the route's legs, which are its straight stretches. The rest
 * of the axis is divided in proportion to the legs' true lengths.
 */
const EVEN_SHARE = 0.75;

/**
 * Builds a scale that spreads out the roads where the route turns. At true scale, most turns of a large grid would lie
 * within a pixel of its edges. The scale works only for the roads in `turnRoads`.
 */
function turnScale(turnRoads: readonly number[], length: number, roomFor: (road: number) => number): Scale {
  const roads = [...new Set(turnRoads)];
  const ranks = new Map(roads.map((road, rank) => [road, rank]));
  const last = roads.at(-1) ?? 0;
  const inset = 26;
  const pixelOf = (road: number): number => {
    const share = (EVEN_SHARE * (ranks.get(road) ?? 0)) / (roads.length - 1) + ((1 - EVEN_SHARE) * road) / last;
    return last === 0 ? length / 2 : inset + share * (length - 2 * inset);
  };
  const areApart = (low: number, high: number): boolean =>
    pixelOf(high) - pixelOf(low) >= (roomFor(low) + roomFor(high)) / 2;
  return { length, ticks: pickTicks(roads, areApart), pixelOf };
}

/**
 * Picks the roads to label: the first, the last, and each road between them whose label has room.
 * Do not inline this loop. A Node 24 compiler bug could then give wrong numbers: see `listedAxis` in solver/hull.ts.
 */
function pickTicks(roads: readonly number[], areApart: (low: number, high: number) => boolean): number[] {
  const last = roads.at(-1) ?? 0;
  const ticks: number[] = [];
  for (const road of roads) {
    const before = ticks.at(-1);
    if (before === undefined || road === last || (areApart(before, road) && areApart(road, last))) ticks.push(road);
  }
  return ticks;
}

/** Flips a scale, so that north is up. */
function flipped(scale: Scale): Scale {
  return { ...scale, pixelOf: (road) => scale.length - scale.pixelOf(road) };
}
