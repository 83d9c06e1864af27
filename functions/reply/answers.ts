import type { KeptRow } from '../request/kept-columns.ts';
import type { Item, Summary } from '../request/request.ts';
import type { Result } from '../solver/solve.ts';

/** A puzzle with its result. */
export interface Answer extends Item {
  readonly result: Result;
}

/** A request with its answers, in order. */
export interface Solved {
  readonly runId: string;
  readonly request: Summary;
  readonly answers: readonly Answer[];
}

/** The JSON reply, which is also what `answer.json` holds. */
export function replyDocument({ runId, request, answers }: Solved): object {
  const results = answers.map(resultDocument);
  return { runId, tables: tablesOf(request), ...(request.isBatch ? { results } : results[0]) };
}

export function resultDocument({ result, row }: Answer): Result & Partial<KeptRow> {
  return row ? { ...result, ...row } : result;
}

/** Undefined, and so left out of the JSON, when no columns are kept. */
export function tablesOf({ kept }: Summary): object[] | undefined {
  return kept.tables.length > 0 ? kept.tables : undefined;
}
