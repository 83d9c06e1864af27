import { extname } from 'node:path';
import { parseArgs } from 'node:util';
import { InvalidRequest } from '../../functions/contract/errors.ts';
import { FORMATS, formatNamed, formatOfExtension, type NamedFormat } from '../../functions/reply/formats.ts';
import { quote } from '../../functions/util/text.ts';

/** The formats that `--keep-columns` works with, as in `csv or json`. */
export const FORMATS_WITH_COLUMNS: string = Object.entries(FORMATS)
  .flatMap(([name, { keepsColumns }]) => (keepsColumns ? [name] : []))
  .sort()
  .join(' or ');
const NAME_WIDTH = Math.max(...Object.keys(FORMATS).map((name) => name.length));
const FORMAT_HELP = Object.entries(FORMATS)
  .map(([name, { description }]) => `${' '.repeat(25)}${name.padEnd(NAME_WIDTH)}  ${description}`)
  .join('\n');

export const HELP: string = `Finds the cheapest route across a grid of toll roads.

A puzzle is three numbers: the grid's width W and height H, in roads, and the
seed that generates the tolls.

Usage:
  erehwon W H seed     solve one puzzle, for example: erehwon 9 10 86
  erehwon FILE         solve every puzzle in a text, CSV or JSON file (or .gz)
  erehwon [-]          read the puzzles from standard input

Options:
  --format FORMAT      how to print the answers (default: text)
${FORMAT_HELP}
  -o, --output FILE    write the answers to FILE, in the format that its ending
                       names. A .csv file keeps your columns and separator,
                       and a .tsv file is the same with tabs.
  --keep-columns       with ${FORMATS_WITH_COLUMNS}, also print a table's own columns,
                       such as ids and notes
  -h, --help           show this help
  -v, --version        show the version

Puzzles are solved on this machine, unless you name an API:
  --deployed           call the API in ./cdk-outputs.json, which cdk deploy writes
  --outputs-file FILE  the same, for a stack whose outputs are in FILE
  --url URL            call the API at this address
  --store              have the API save the result in S3, and print where
  --profile NAME       sign the calls with this AWS profile
  --region REGION      sign for this region (default: the one in the URL)
  --no-sign-request    do not sign the calls, for a public or local API
  --timeout SECONDS    how long to wait for each reply (default: 35)

The exit status is 2 for bad input, and 1 for any other error.
`;

export interface ApiOptions {
  /** The API's address. If it is undefined, the address is read from `outputsFile`. */
  readonly url: string | undefined;
  readonly outputsFile: string;
  readonly isSigned: boolean;
  readonly profile: string | undefined;
  readonly region: string | undefined;
  readonly timeoutSeconds: number;
}

export interface Options {
  readonly positionals: readonly string[];
  readonly format: NamedFormat;
  /** The file to write the answers to. If it is undefined, they go to standard output. */
  readonly output: string | undefined;
  /** The output file's extension, if that is what chose the format. */
  readonly extension?: string;
  readonly keepColumns: boolean | undefined;
  readonly store: boolean | undefined;
  /** The API to call. If it is undefined, the puzzles are solved on this machine. */
  readonly api: ApiOptions | undefined;
  readonly help: boolean | undefined;
  readonly version: boolean | undefined;
}

const FLAGS = {
  format: { type: 'string' },
  output: { type: 'string', short: 'o' },
  'keep-columns': { type: 'boolean' },
  deployed: { type: 'boolean' },
  'outputs-file': { type: 'string' },
  url: { type: 'string' },
  store: { type: 'boolean' },
  'no-sign-request': { type: 'boolean' },
  profile: { type: 'string' },
  region: { type: 'string' },
  timeout: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

/** A little longer than API Gateway's 30 s limit, so that the user sees the gateway's error and not our timeout. */
const DEFAULT_TIMEOUT_SECONDS = 35;

export function readOptions(args: readonly string[]): Options {
  const { values, positionals } = parse(args);
  const { url, store, profile, region, help, version, timeout = DEFAULT_TIMEOUT_SECONDS } = values;
  const deployed = (['deployed', 'outputs-file'] as const).find((flag) => values[flag] !== undefined);
  if (deployed && url !== undefined) throw new InvalidRequest(`give --${deployed} or --url, not both`);
  const isRemote = deployed || url !== undefined;
  const outputsFile = values['outputs-file'] ?? 'cdk-outputs.json';
  const stray = (['store', 'no-sign-request', 'timeout', 'profile', 'region'] as const).find(
    (flag) => values[flag] !== undefined,
  );
  if (stray && !isRemote) throw new InvalidRequest(`--${stray} needs --deployed or --url`);
  const timeoutSeconds = Number(timeout);
  if (!(timeoutSeconds > 0 && timeoutSeconds <= 3600)) {
    throw new InvalidRequest(`--timeout is ${quote(timeout)}`, {
      advice: 'it must be a number of seconds, up to 3600',
    });
  }
  if (region !== undefined && !/^[a-z\d-]+$/.test(region)) {
    throw new InvalidRequest(`--region is ${quote(region)}`, { advice: 'it must be a region, such as eu-west-1' });
  }
  const api = isRemote
    ? { url, outputsFile, profile, region, isSigned: !values['no-sign-request'], timeoutSeconds }
    : undefined;
  if (values.output === '') throw new InvalidRequest('--output is empty', { advice: 'it must be the name of a file' });
  const output = values.output === '-' ? undefined : values.output;
  return {
    positionals,
    // A bad format must not stand in the way of --help or --version.
    ...(help || version ? chooseFormat(undefined) : chooseFormat(values.format, output)),
    output,
    keepColumns: values['keep-columns'],
    store,
    api,
    help,
    version,
  };
}

/** `--format` wins. Otherwise the output file's extension chooses the format. */
function chooseFormat(name: string | undefined, output = ''): Pick<Options, 'format' | 'extension'> {
  if (name !== undefined) return { format: formatNamed(name) };
  const extension = extname(output).toLowerCase();
  const format = formatOfExtension(extension);
  if (format) return { format, extension };
  const known = Object.values(FORMATS).flatMap(({ extensions }) => extensions.filter(Boolean));
  throw new InvalidRequest(`the ending ${quote(extension)} names no format`, {
    advice: `use one of ${known.join(', ')}, or give --format`,
  });
}

function parse(
  args: readonly string[],
): ReturnType<typeof parseArgs<{ options: typeof FLAGS; allowPositionals: true }>> {
  try {
    // `parseArgs` would take -10 or -1.csv for an unknown option. So put a NUL before the dash, and remove the NUL
    // after parsing. No real argument can hold a NUL.
    const hidden = args.map((arg) => arg.replace(/^(?=-\d)/, '\0'));
    const { values, positionals } = parseArgs({ args: hidden, options: FLAGS, allowPositionals: true });
    const restore = <T>(value: T): T | string => (typeof value === 'string' ? value.replace('\0', '') : value);
    const restored = Object.entries(values).map(([flag, value]) => [flag, restore(value)]);
    return { values: Object.fromEntries(restored), positionals: positionals.map(restore) };
  } catch (error) {
    throw new InvalidRequest((error as Error).message);
  }
}
