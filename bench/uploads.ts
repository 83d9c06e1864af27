import { MAX_BYTES, MAX_JSON_BRACKETS } from '../functions/contract/limits.ts';
import { listedTolls } from './measure.ts';

// The uploads within the limits that take the most memory or time.

const ROWS = 50_000;

function rows(row: (at: number) => string, separator = '\n'): string {
  return Array.from({ length: ROWS }, (_, at) => row(at)).join(separator);
}

function table(columns: number, cell: (at: number) => string): string {
  const names = Array.from({ length: columns - 3 }, (_, column) => `,c${column}`).join('');
  return `W,H,seed${names}\n${rows((at) => `1000000000,1000000000,${at}${`,${cell(at)}`.repeat(columns - 3)}`)}`;
}

/** As many items as the limits on brackets and bytes allow. */
function junk(item: (at: number) => string): string {
  const items = Array.from({ length: MAX_JSON_BRACKETS - 1 }, (_, at) => item(at)).join();
  return `[${items.slice(0, items.lastIndexOf('}', MAX_BYTES - 100) + 1)}]`;
}

export function fortyThreeColumns(): string {
  return table(43, (at) => String(at % 10));
}

/** V8 makes a new class for each new key, and for each key that follows it. */
function newKeys(): string {
  return junk((at) => `{"${at.toString(36)}_":0,"":0}`);
}

export const SOLVED_UPLOADS: Record<string, () => string | Buffer> = {
  '50,000 rows with non-ASCII notes': () => table(4, (at) => `${'道路€'.repeat(10)}${at}`),
  '50,000 rows of 43 columns': fortyThreeColumns,
  '50,000 JSON objects with notes': () =>
    `[${rows((at) => JSON.stringify({ W: 1e9, H: 1e9, seed: at, note: `${'é'.repeat(27)}${at}` }), ',')}]`,
  '50,000 rows of 51 columns, in Windows-1252': () =>
    Buffer.from(
      table(51, () => '\x80'),
      'latin1',
    ),
  '50,000 longest routes, and control characters': () =>
    `W,H,seed,note\n${rows(() => `1e9,1e9,1216294,${'\x01'.repeat(108)}`)}`,
  '400,000 listed tolls': () => listedTolls(400_000),
};

export const REFUSED_UPLOADS: Record<string, () => string> = {
  'Junk: [{"a":0.5},…]': () => junk(() => '{"a":0.5}'),
  'Junk: [{"34":0.5},…]': () => junk(() => '{"34":0.5}'),
  'Junk with new keys in each object': newKeys,
  'The same, cut short': () => newKeys().slice(0, -1),
};
