import { stringify } from 'csv-stringify/sync';
import * as fc from 'fast-check';
import { read } from './read.ts';

const NAMES = [
  ['W', 'w', 'width', 'grid_width', '**W**', 'W:'],
  ['H', 'height', 'Height (roads)', 'gridH', 'H:'],
  ['seed', 'X0', 'random_seed', 'Seed #', 'seed:'],
];
const OWN_NAMES = [
  '',
  'id',
  'note',
  'width',
  'lane_width',
  'time_h',
  'seed_cost',
  'x0',
  'answer',
  'Answer',
  '2024',
  '2025',
  '2026',
  '#',
  '=x',
  '[a]',
  'a|b',
  'a\vb',
  'Größe',
  'two\nlines',
];
const CELLS = [
  '',
  'a',
  '007',
  '#2',
  '\u200b#2',
  '=1+1',
  'a;b',
  'a|b',
  'a,b',
  'a\tb',
  'a\vb',
  '"q"',
  ' pad ',
  'two\r\nlines',
  'é',
  '5',
];

const table = fc.array(fc.constantFrom(...OWN_NAMES), { maxLength: 4 }).chain((own) =>
  fc.record({
    names: fc.tuple(...NAMES.map((names) => fc.constantFrom(...names))).map((names) => [...names, ...own]),
    order: fc.shuffledSubarray([...Array(3 + own.length).keys()], { minLength: 3 + own.length }),
    rows: fc.array(
      fc.noBias(
        fc.tuple(...Array(3).fill(fc.integer({ min: 1, max: 1e9 })), ...own.map(() => fc.constantFrom(...CELLS))),
      ),
      { minLength: 1, maxLength: 3 },
    ),
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
  }),
);

/** One to three tables in one file. Their names compete, so the reader may refuse some. */
export const competingTables = fc.array(table, { minLength: 1, maxLength: 3 }).map((tables) =>
  tables
    .map(({ names, order, rows, delimiter }) =>
      stringify(
        [names, ...rows].map((cells) => order.map((column) => cells[column])),
        { delimiter, quoted_match: /[#|\v\r\n]/ },
      ),
    )
    .join(''),
);

export function isReadable(file) {
  try {
    return read(file).puzzles.length > 0;
  } catch {
    return false;
  }
}
