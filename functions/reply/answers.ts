import type { Item, Summary } from '../request/request.ts';
import type { KeptRow } from '../request/table/kept-columns.ts';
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
  return { runId, ...notesOn(request), ...(request.isBatch ? { results } : results[0]) };
}

export function resultDocument({ result, row }: Answer): Result & Partial<KeptRow> {
  return row ? { ...result, ...row } : result;
}

/** What the JSON says before the results. A field that would be empty is undefined, and so is left out. */
export function notesOn({ warnings, kept }: Summary): object {
  return {
    warnings: warnings.count > 0 ? warnings.list : undefined,
    tables: kept.tables.length > 0 ? kept.tables.map(({ columns }) => ({ columns })) : undefined,
  };
}

/** Output in pieces, so that the CLI can print millions of answers without holding them. */
export interface Writer {
  readonly start?: string;
  readonly each: (answer: Answer, index: number) => string;
  readonly end?: string;
}

export function write({ start = '', each, end = '' }: Writer, answers: readonly Answer[]): string {
  return start + answers.map(each).join('') + end;
}
