import { PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { MAX_BYTES, MAX_JSON_BRACKETS } from '../functions/contract/limits.ts';
import type { Emulator } from '../local/emulator.ts';
import { BUCKET, clientConfig } from '../local/settings.ts';
import { listedTolls } from './measure.ts';

// Large uploads: ordinary tables, and contrived ones that take the most memory or time.

const ROWS = 50_000;
/** The puzzle with the longest route. */
const LONGEST = '1e9,1e9,1216294';

function rows(row: (at: number) => string, separator = '\n'): string {
  return Array.from({ length: ROWS }, (_, at) => row(at)).join(separator);
}

function names(count: number): string {
  return Array.from({ length: count }, (_, column) => `,c${column}`).join('');
}

function table(columns: number, cell: (at: number) => string): string {
  return `W,H,seed${names(columns - 3)}\n${rows((at) => `1000000000,1000000000,${at}${`,${cell(at)}`.repeat(columns - 3)}`)}`;
}

/** Three names that no other row's header has in this combination. */
function ownNames(at: number): string {
  return `,a${at % 37},b${Math.floor(at / 37) % 37},c${Math.floor(at / 37 ** 2)}`;
}

/** As many items as the limits on brackets and bytes allow. */
function junk(item: (at: number) => string): string {
  const items = Array.from({ length: MAX_JSON_BRACKETS - 1 }, (_, at) => item(at)).join();
  return `[${items.slice(0, items.lastIndexOf('}', MAX_BYTES - 100) + 1)}]`;
}

/** Made to be slow. Each row has a different header, which is tried with all four separators, and split into words. */
function slowHeaders(): string {
  const nearNames = [',', ';', '|', '\t'].map((separator) => `${separator}aw`.repeat(6)).join('');
  return rows((at) => `W,H,seed_${ownNames(at)}${nearNames}\n${LONGEST}`);
}

/** V8 makes a new class for each new key, and for each key that follows it. */
function newKeys(): string {
  return junk((at) => `{"${at.toString(36)}_":0,"":0}`);
}

export const ORDINARY_TABLES: Record<string, () => string> = {
  '50,000 rows of 5 columns': () => table(5, (at) => `run-${at}`),
  '50,000 rows of 12 columns': () => table(12, (at) => `r${at}`),
  '50,000 rows of 43 columns': () => table(43, (at) => String(at % 10)),
};

export const SOLVED_UPLOADS: Record<string, () => string> = {
  ...ORDINARY_TABLES,
  '50,000 rows with non-ASCII notes': () => table(4, (at) => `${'道路€'.repeat(10)}${at}`),
  '50,000 JSON objects with notes': () =>
    `[${rows((at) => JSON.stringify({ W: 1e9, H: 1e9, seed: at, note: `${'é'.repeat(27)}${at}` }), ',')}]`,
  '50,000 rows of 51 columns, under a header of 265 names': () =>
    `W,H,seed${names(262)}\n${rows(() => `${LONGEST},€${',a'.repeat(47)}`)}`,
  'The same header of 24 names above each row': () => rows(() => `W,H,seed${names(21)}\n${LONGEST}`),
  'A different header of 86 names above each row': () =>
    rows((at) => `W,H,seed${ownNames(at)}${','.repeat(77)}€\n${LONGEST},a`),
  'A comment like a header above each row': () => rows(() => `# W H seed${',aw'.repeat(31)}\n${LONGEST}`),
  'A header made to be slow above each row': slowHeaders,
  '50,000 longest routes, and control characters': () =>
    `W,H,seed,note\n${rows(() => `${LONGEST},${'\x01'.repeat(108)}`)}`,
  '400,000 listed tolls': () => listedTolls(400_000),
};

export const REFUSED_UPLOADS: Record<string, () => string> = {
  'A cell of 4.5 million characters': () => `id,W,H,seed\n€${'&'.repeat(4_500_000)},9,10,86`,
  'A quoted cell of a million lines': () => `id,W,H,seed\n"${'1,,,\n'.repeat(1_240_000)}",9,10,86`,
  'Junk: [{"a":0.5},…]': () => junk(() => '{"a":0.5}'),
  'Junk: [{"34":0.5},…]': () => junk(() => '{"34":0.5}'),
  'Junk with new keys in each object': newKeys,
  'The same, cut short': () => newKeys().slice(0, -1),
  'The same, as the first of two lines': () => `${newKeys()}\n[9,10,86]`,
  'One object of 600,000 keys': () =>
    `{${Array.from({ length: 600_000 }, (_, at) => `"${at.toString(36)}_":0`).join()}}`,
  'A query of 850,000 keys': () => Array.from({ length: 850_000 }, (_, at) => `${at.toString(36)}_=`).join('&'),
};

/** Uploads the bodies, and returns the SQS batch that tells of them. */
export async function batchOf({ endpoint }: Emulator, bodies: readonly (string | Buffer)[]): Promise<object> {
  const s3 = new S3Client(clientConfig(endpoint));
  const Records = [];
  for (const [at, Body] of bodies.entries()) {
    const object = { key: `inputs/${at}` };
    await s3.send(new PutObjectCommand({ Bucket: BUCKET, Key: object.key, Body }));
    const event = { source: 'aws.s3', 'detail-type': 'Object Created', detail: { bucket: { name: BUCKET }, object } };
    Records.push({ eventSource: 'aws:sqs', messageId: String(at), body: JSON.stringify(event) });
  }
  s3.destroy();
  return { Records };
}
