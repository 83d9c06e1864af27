import * as v from 'valibot';
import { InvalidRequest } from '../contract/errors.ts';
import { check, type SolveRequest } from '../request/index.ts';
import { csvWriter } from './csv.ts';
import { jsonWriter } from './json.ts';
import { renderSvg } from './svg/svg.ts';
import type { Format, Writer } from './writer.ts';

export interface NamedFormat extends Format {
  readonly mediaType: string;
  /** Of a file's name. */
  readonly ending: string;
  /** For the CLI's help and the OpenAPI document. */
  readonly description: string;
}

/** The one list of formats. When an Accept header likes several equally, the first wins. */
export const FORMATS = {
  json: {
    mediaType: 'application/json',
    ending: '.json',
    description: 'each answer with its route',
    writer: jsonWriter,
  },
  text: { mediaType: 'text/plain', ending: '.txt', description: 'the answers alone, one a line', writer: textWriter },
  csv: { mediaType: 'text/csv', ending: '.csv', description: 'W,H,seed,answer under a header', writer: csvWriter },
  svg: {
    mediaType: 'image/svg+xml',
    ending: '.svg',
    description: "a picture of one puzzle's route",
    writer: svgWriter,
  },
} satisfies Record<string, NamedFormat>;

const NAMES = Object.keys(FORMATS) as (keyof typeof FORMATS)[];
export const formatSchema = v.picklist(NAMES, `${NAMES.slice(0, -1).join(', ')} or ${NAMES.at(-1)}`);

export function formatNamed(name: unknown): NamedFormat {
  return FORMATS[check(formatSchema, typeof name === 'string' ? name.toLowerCase() : name, 'format')];
}

function textWriter(): Writer {
  return { each: ({ result }) => `${result.answer}\n` };
}

function svgWriter({ count }: SolveRequest): Writer {
  if (count !== 1) throw new InvalidRequest(`svg draws one puzzle, and there are ${count}`, { field: 'format' });
  return { needsRoute: true, each: ({ puzzle, result }) => renderSvg(puzzle, result), end: '\n' };
}
