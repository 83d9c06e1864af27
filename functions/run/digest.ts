import type { Hash } from 'node:crypto';
import type { UploadVersion } from '../contract/documents.ts';
import type { SolveRequest } from '../request/index.ts';

// A digest tells a repeat from another request under the same runId. Digests are stored, so a change to what is hashed
// would turn each retry that spans a deploy into a conflict.

/**
 * Hashes what a stored answer repeats of its request: the puzzles, and any kept columns. So the envelope, the spacing and
 * the place of the settings make no difference, and nor does a later release's way of writing answers.
 */
export function digestOfRequest({ isBatch, tables, rows }: SolveRequest): string {
  // JSON's keys may come in any order. So sort each table's columns by name, and treat tables with the same names as one.
  const headers = new Map<string, number>();
  const sorted = tables.map(({ columns }) => {
    const entries = [...columns.entries()].sort(([, a], [, b]) => Number(a > b) - Number(a < b));
    const names = JSON.stringify(entries.map(([, name]) => name));
    if (!headers.has(names)) headers.set(names, headers.size);
    return { header: headers.get(names), order: entries.map(([at]) => at) };
  });
  const hash = newHash().update(`[${isBatch},[${[...headers.keys()]}]]`);
  for (const { puzzle, table = 0, cells } of rows) {
    const values = 'seed' in puzzle ? [puzzle.W, puzzle.H, puzzle.seed] : [puzzle.xTolls, puzzle.yTolls];
    const { header, order } = sorted[table] ?? {};
    hash.update(JSON.stringify([values, cells && [header, order?.map((at) => cells[at])]]));
  }
  return hash.digest('hex');
}

/** Hashes the text of a request that could not be read. */
export function digestOfText(text: string): string {
  return newHash().update(text).digest('hex');
}

/** An upload needs no hash, since S3 has named its content. */
export function digestOfUpload({ etag, versionId }: UploadVersion): string {
  // An event gives the ETag without the quotes that S3's replies have.
  return `${etag.replaceAll('"', '')}/${versionId ?? ''}`;
}

/** Loads node:crypto only when a run is stored. An `import` would add 5 ms to a cold start with storage off. */
function newHash(): Hash {
  return process.getBuiltinModule('node:crypto').createHash('sha256');
}
