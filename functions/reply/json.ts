import type { SolveRequest } from '../request/index.ts';
import type { Answer, Writer } from './writer.ts';

const END = '}\n';

/** The JSON reply, which is also what `answer.json` holds. The CLI's has no runId. */
export function jsonWriter({ warnings, kept, isBatch }: SolveRequest, runId?: string): Writer {
  // A field that would be empty is undefined, and so is left out.
  const head = {
    runId,
    warnings: warnings.count > 0 ? warnings.list : undefined,
    tables: kept.tables.length > 0 ? kept.tables.map(({ columns }) => ({ columns })) : undefined,
  };
  const fields = JSON.stringify(head).slice(1, -1);
  const start = fields ? `{${fields},` : '{';
  if (!isBatch) return { needsRoute: true, start, each: fieldsOf, end: END };
  return {
    needsRoute: true,
    start: `${start}"results":[`,
    each: (answer, index) => `${index > 0 ? ',' : ''}{${fieldsOf(answer)}}`,
    end: `]${END}`,
  };
}

/** The same JSON with one more field at its end. */
export function withField(json: string, name: string, value: object): string {
  return `${json.slice(0, -END.length)},"${name}":${JSON.stringify(value)}${END}`;
}

function fieldsOf({ result: { W, H, seed, answer, route }, row }: Answer): string {
  const grid = seed === undefined ? `"W":${W},"H":${H}` : `"W":${W},"H":${H},"seed":${seed}`;
  const cells = row ? `,"table":${row.table},"cells":${JSON.stringify(row.cells)}` : '';
  return `${grid},"answer":${answer},"route":${JSON.stringify(route)}${cells}`;
}
