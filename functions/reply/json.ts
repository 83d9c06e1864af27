import type { Reply } from '../contract/documents.ts';
import type { Row, SolveRequest } from '../request/index.ts';
import type { Result } from '../solver/solve.ts';
import type { Writer, WriterOptions } from './writer.ts';

const END = '}\n';

/** Writes the JSON reply, which is also what `answer.json` holds. */
export function jsonWriter(request: SolveRequest, { lead = {} }: WriterOptions = {}): Writer {
  const start = startOf(request, lead);
  if (!request.isBatch) return { start, each: (row, result) => resultOf(row, result).slice(1, -1), end: END };
  const each = (row: Row, result: Result, index: number): string => (index > 0 ? ',' : '') + resultOf(row, result);
  return { start, each, end: `]${END}` };
}

/**
 * Yields the text that comes before the first result. The entries of `tables` are yielded one at a time, since there
 * may be as many tables as rows.
 */
function* startOf({ tables, isBatch }: SolveRequest, lead: object): Generator<string, void> {
  const fields = JSON.stringify(lead).slice(1, -1);
  yield fields ? `{${fields},` : '{';
  for (const [at, { columns }] of tables.entries()) yield (at > 0 ? ',' : '"tables":[') + JSON.stringify({ columns });
  if (tables.length > 0) yield '],';
  if (isBatch) yield '"results":[';
}

/**
 * Adds the field `stored` to the end of a finished JSON reply. The field cannot be written earlier, because its value
 * is known only after the reply has been stored.
 */
export function withStored(json: string, stored: Reply['stored']): string {
  return `${json.slice(0, -END.length)},"stored":${JSON.stringify(stored)}${END}`;
}

function resultOf({ table, cells }: Row, result: Result): string {
  const json = JSON.stringify(result);
  return cells ? `${json.slice(0, -1)},"table":${table},"cells":${JSON.stringify(cells)}}` : json;
}
