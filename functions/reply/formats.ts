import * as v from 'valibot';
import { InvalidRequest } from '../contract/errors.ts';
import { check } from '../request/check.ts';
import type { Summary } from '../request/request.ts';
import { type Answer, resultDocument, type Solved, tablesOf } from './answers.ts';
import { csvWriter } from './csv.ts';
import { renderSvg } from './svg/svg.ts';

/** Output in pieces, so that the CLI can print millions of answers without holding them. */
export interface Writer {
  readonly start?: string;
  readonly each: (answer: Answer, index: number) => string;
  readonly end?: string;
}

interface FormatSpec {
  readonly mediaType: string;
  /** For the CLI's help and the OpenAPI document. */
  readonly description: string;
  readonly needsRoute: boolean;
  /** Throws `InvalidRequest` if the format cannot hold this request's answers. */
  readonly writer: (request: Summary) => Writer;
}

/** The one list of formats. When an Accept header likes several equally, the first wins. */
export const FORMATS = {
  json: {
    mediaType: 'application/json',
    description: 'each answer with its route',
    needsRoute: true,
    writer: jsonWriter,
  },
  text: {
    mediaType: 'text/plain',
    description: 'the answers alone, one a line',
    needsRoute: false,
    writer: textWriter,
  },
  csv: { mediaType: 'text/csv', description: 'W,H,seed,answer under a header', needsRoute: false, writer: csvWriter },
  svg: {
    mediaType: 'image/svg+xml',
    description: "a picture of one puzzle's route",
    needsRoute: true,
    writer: svgWriter,
  },
} as const satisfies Record<string, FormatSpec>;

export type Format = keyof typeof FORMATS;

const NAMES = Object.keys(FORMATS) as Format[];
export const formatSchema = v.picklist(NAMES, `${NAMES.slice(0, -1).join(', ')} or ${NAMES.at(-1)}`);

export function checkFormat(value: unknown): Format {
  return check(formatSchema, typeof value === 'string' ? value.toLowerCase() : value, 'format');
}

export function write(format: Format, { request, answers }: Solved): string {
  const { start = '', each, end = '' } = FORMATS[format].writer(request);
  return start + answers.map(each).join('') + end;
}

/** The CLI's JSON, which has no runId. The function's is small enough to be one object: see `replyDocument`. */
function jsonWriter(request: Summary): Writer {
  const tables = tablesOf(request);
  if (!request.isBatch) return { each: (answer) => JSON.stringify({ tables, ...resultDocument(answer) }), end: '\n' };
  return {
    start: tables ? `{"tables":${JSON.stringify(tables)},"results":[` : '{"results":[',
    each: (answer, index) => (index > 0 ? ',' : '') + JSON.stringify(resultDocument(answer)),
    end: ']}\n',
  };
}

function textWriter(): Writer {
  return { each: ({ result }) => `${result.answer}\n` };
}

function svgWriter({ count }: Summary): Writer {
  if (count !== 1) throw new InvalidRequest(`svg draws one puzzle, and there are ${count}`, { field: 'format' });
  return { each: ({ puzzle, result }) => renderSvg(puzzle, result), end: '\n' };
}
