import type { SolveRequest } from '../request/index.ts';
import type { Answer, Writer } from './writer.ts';

const END = '}\n';

/** The JSON reply, which is also what `answer.json` holds. The CLI's has no runId. */
export function jsonWriter(request: SolveRequest, runId?: string): Writer {
  const fields = JSON.stringify(headOf(request, runId)).slice(1, -1);
  const start = fields ? `{${fields},` : '{';
  if (!request.isBatch) return { needsRoute: true, start, each: (answer) => resultOf(answer).slice(1, -1), end: END };
  return {
    needsRoute: true,
    start: `${start}"results":[`,
    each: (answer, index) => (index > 0 ? ',' : '') + resultOf(answer),
    end: `]${END}`,
  };
}

/** What comes before the results. A field that would be empty is undefined, and so is left out. */
export function headOf({ warnings, kept }: SolveRequest, runId: string | undefined): object {
  return {
    runId,
    warnings: warnings.count > 0 ? warnings.list : undefined,
    tables: kept.tables.length > 0 ? kept.tables.map(({ columns }) => ({ columns })) : undefined,
  };
}

/** The same JSON with `stored` at its end, which is known only after the rest has been stored. */
export function withStored(json: string, stored: object): string {
  return `${json.slice(0, -END.length)},"stored":${JSON.stringify(stored)}${END}`;
}

function resultOf({ result, row }: Answer): string {
  const json = JSON.stringify(result);
  return row ? `${json.slice(0, -1)},"table":${row.table},"cells":${JSON.stringify(row.cells)}}` : json;
}
