import type { Reply } from '../contract/documents.ts';
import { cellsOf, type SolveRequest } from '../request/index.ts';
import type { Answer, Writer } from './writer.ts';

const END = '}\n';

/** Writes the JSON reply, which is also what `answer.json` holds. The CLI passes no `runId`. */
export function jsonWriter(request: SolveRequest, runId?: string): Writer {
  const start = startOf(request, runId);
  if (!request.isBatch) return { needsRoute: true, start, each: (answer) => resultOf(answer).slice(1, -1), end: END };
  return {
    needsRoute: true,
    start,
    each: (answer, index) => (index > 0 ? ',' : '') + resultOf(answer),
    end: `]${END}`,
  };
}

/** Returns the fields that every JSON reply starts with. An empty field is undefined, so that JSON leaves it out. */
export function leadingFields(
  { warnings }: SolveRequest,
  runId: string | undefined,
): Partial<Pick<Reply, 'runId' | 'warnings'>> {
  return { runId, warnings: warnings.count > 0 ? warnings.messages : undefined };
}

/**
 * Yields the text that comes before the first result. The entries of `tables` are yielded one at a time, since there
 * may be as many tables as rows.
 */
function* startOf(request: SolveRequest, runId: string | undefined): Generator<string, void> {
  const fields = JSON.stringify(leadingFields(request, runId)).slice(1, -1);
  yield fields ? `{${fields},` : '{';
  const { tables } = request.kept;
  for (const [at, { columns }] of tables.entries()) yield (at > 0 ? ',' : '"tables":[') + JSON.stringify({ columns });
  if (tables.length > 0) yield '],';
  if (request.isBatch) yield '"results":[';
}

/**
 * Adds the field `stored` to the end of a finished JSON reply. The field cannot be written earlier, because its value
 * is known only after the reply has been stored.
 */
export function withStored(json: string, stored: Reply['stored']): string {
  return `${json.slice(0, -END.length)},"stored":${JSON.stringify(stored)}${END}`;
}

function resultOf({ result, row }: Answer): string {
  const json = JSON.stringify(result);
  return row ? `${json.slice(0, -1)},"table":${row.table},"cells":${JSON.stringify(cellsOf(row))}}` : json;
}
