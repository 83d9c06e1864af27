import * as v from 'valibot';
import { InvalidRequest } from '../contract/errors.ts';
import type { Summary } from '../request/request.ts';
import { check } from '../request/values/check.ts';
import { notesOn, resultDocument, type Writer } from './answers.ts';
import { checkFitsCsv, csvWriter } from './csv.ts';
import { renderSvg } from './svg/svg.ts';

interface FormatSpec {
  readonly mediaType: string;
  /** Of a file's name. */
  readonly ending: string;
  /** For the CLI's help and the OpenAPI document. */
  readonly description: string;
  readonly needsRoute: boolean;
  /** Throws `InvalidRequest` if the format cannot hold this request's answers. */
  readonly check?: (request: Summary) => void;
  readonly writer: (request: Summary) => Writer;
}

/** The one list of formats. When an Accept header likes several equally, the first wins. */
export const FORMATS = {
  json: {
    mediaType: 'application/json',
    ending: '.json',
    description: 'each answer with its route',
    needsRoute: true,
    writer: jsonWriter,
  },
  text: {
    mediaType: 'text/plain',
    ending: '.txt',
    description: 'the answers alone, one a line',
    needsRoute: false,
    writer: textWriter,
  },
  csv: {
    mediaType: 'text/csv',
    ending: '.csv',
    description: 'W,H,seed,answer under a header',
    needsRoute: false,
    check: checkFitsCsv,
    writer: csvWriter,
  },
  svg: {
    mediaType: 'image/svg+xml',
    ending: '.svg',
    description: "a picture of one puzzle's route",
    needsRoute: true,
    check: checkIsOnePuzzle,
    writer: svgWriter,
  },
} as const satisfies Record<string, FormatSpec>;

export type Format = keyof typeof FORMATS;

const NAMES = Object.keys(FORMATS) as Format[];
export const formatSchema = v.picklist(NAMES, `${NAMES.slice(0, -1).join(', ')} or ${NAMES.at(-1)}`);

export function checkFormat(value: unknown): Format {
  return check(formatSchema, typeof value === 'string' ? value.toLowerCase() : value, 'format');
}

/** The writer for a request. Throws `InvalidRequest` if the format cannot hold its answers. */
export function writerFor(format: Format, request: Summary): Writer {
  checkFits(format, request);
  return FORMATS[format].writer(request);
}

export function checkFits(format: Format, request: Summary): void {
  const spec: FormatSpec = FORMATS[format];
  spec.check?.(request);
}

/** The CLI's JSON, which has no runId. The function's is small enough to be one object: see `replyDocument`. */
function jsonWriter(request: Summary): Writer {
  const notes = notesOn(request);
  if (!request.isBatch) return { each: (answer) => JSON.stringify({ ...notes, ...resultDocument(answer) }), end: '\n' };
  return {
    start: JSON.stringify({ ...notes, results: [] }).slice(0, -']}'.length),
    each: (answer, index) => (index > 0 ? ',' : '') + JSON.stringify(resultDocument(answer)),
    end: ']}\n',
  };
}

function textWriter(): Writer {
  return { each: ({ result }) => `${result.answer}\n` };
}

function checkIsOnePuzzle({ count }: Summary): void {
  if (count !== 1) throw new InvalidRequest(`svg draws one puzzle, and there are ${count}`, { field: 'format' });
}

function svgWriter(): Writer {
  return { each: ({ puzzle, result }) => renderSvg(puzzle, result), end: '\n' };
}
