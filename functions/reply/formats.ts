import * as v from 'valibot';
import { invalid } from '../contract/errors.ts';
import { check, type SolveRequest } from '../request/index.ts';
import { csvWriter } from './csv.ts';
import { jsonWriter } from './json.ts';
import { renderSvg } from './svg/svg.ts';
import type { Format, Writer } from './writer.ts';

/** Everything that the API and the CLI need to know about a reply format. */
export interface NamedFormat extends Format {
  readonly mediaType: string;
  /** The file extensions that choose this format, as in `erehwon -o answers.csv`. */
  readonly extensions: readonly string[];
  /** A few words for the CLI's help and the OpenAPI document. */
  readonly description: string;
  /** True if this format repeats each puzzle beside its answer, and so can carry the input's other columns. */
  readonly keepsColumns: boolean;
}

/** Every reply format. When an Accept header likes several of them equally, the first wins. */
export const FORMATS = {
  json: {
    mediaType: 'application/json',
    extensions: ['.json'],
    description: 'each answer with its route',
    keepsColumns: true,
    needsRoute: true,
    writer: jsonWriter,
  },
  text: {
    mediaType: 'text/plain',
    extensions: ['.txt', ''],
    description: 'the answers alone, one a line',
    keepsColumns: false,
    needsRoute: false,
    writer: textWriter,
  },
  csv: {
    mediaType: 'text/csv',
    extensions: ['.csv', '.tsv'],
    description: 'W,H,seed,answer under a header',
    keepsColumns: true,
    needsRoute: false,
    writer: csvWriter,
  },
  svg: {
    mediaType: 'image/svg+xml',
    extensions: ['.svg'],
    description: "a picture of one puzzle's route",
    keepsColumns: false,
    needsRoute: true,
    writer: svgWriter,
  },
} satisfies Record<string, NamedFormat>;

const NAMES = Object.keys(FORMATS) as (keyof typeof FORMATS)[];
export const formatSchema = v.picklist(NAMES, `${NAMES.slice(0, -1).join(', ')} or ${NAMES.at(-1)}`);

export function formatNamed(name: unknown): NamedFormat {
  return FORMATS[check(formatSchema, typeof name === 'string' ? name.toLowerCase() : name, 'format')];
}

/** Returns the format that a file's extension chooses, if it chooses one. */
export function formatOfExtension(extension: string): NamedFormat | undefined {
  return Object.values<NamedFormat>(FORMATS).find(({ extensions }) => extensions.includes(extension));
}

function textWriter(): Writer {
  return { each: (_, { answer }) => `${answer}\n` };
}

function svgWriter({ count }: SolveRequest): Writer {
  if (count !== 1) throw invalid('value', `svg draws one puzzle, and there are ${count}`, undefined, 'format');
  return { each: ({ puzzle }, result) => renderSvg(puzzle, result), end: '\n' };
}
