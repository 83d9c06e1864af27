import { parseArgs } from 'node:util';
import { InvalidRequest } from '../../functions/contract/errors.ts';
import { checkFormat, FORMATS, type Format } from '../../functions/reply/formats.ts';
import { show } from '../../functions/util/text.ts';

const FORMAT_HELP = Object.entries(FORMATS)
  .map(([name, { description }]) => `${' '.repeat(25)}${name.padEnd(6)}${description}`)
  .join('\n');

export const HELP: string = `The cheapest route across a grid of toll roads.

Usage:
  erehwon W H seed     solve one puzzle, such as: erehwon 9 10 86
  erehwon FILE         solve each puzzle in a text, CSV or JSON file, which may be gzip
  erehwon [-]          the same from standard input

Options:
  --format FORMAT      how to print the answers (default: text)
${FORMAT_HELP}
  --keep-columns       with csv or json, print a table's own columns too, such as ids and notes
  --deployed           ask the API that cdk-outputs.json, in this folder, names
  --url URL            ask the API at this address
  --store              have the API store the run, and say where
  --no-sign-request    send no AWS signature
  --timeout SECONDS    how long to wait for each reply (35)
  -h, --help           show this help
  -v, --version        show the version

Bad input exits 2, and any other failure 1, with the cause on standard error.
`;

export interface ApiOptions {
  /** Undefined for the one in cdk-outputs.json. */
  readonly url: string | undefined;
  readonly isSigned: boolean;
  readonly timeoutSeconds: number;
}

export interface Options {
  readonly words: readonly string[];
  readonly format: Format;
  readonly keepColumns: boolean | undefined;
  readonly store: boolean | undefined;
  /** Undefined for a local run. */
  readonly api: ApiOptions | undefined;
  readonly help: boolean | undefined;
  readonly version: boolean | undefined;
}

const FLAGS = {
  format: { type: 'string', default: 'text' },
  'keep-columns': { type: 'boolean' },
  deployed: { type: 'boolean' },
  url: { type: 'string' },
  store: { type: 'boolean' },
  'no-sign-request': { type: 'boolean' },
  timeout: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

/** A little more than API Gateway waits, so that its own error is the one that is heard. */
const DEFAULT_TIMEOUT_SECONDS = 35;

export function readOptions(args: readonly string[]): Options {
  const { values, positionals } = parse(args);
  const { deployed, url, store, help, version, timeout = DEFAULT_TIMEOUT_SECONDS } = values;
  if (deployed && url !== undefined) throw new InvalidRequest('give --deployed or --url, not both');
  const isRemote = deployed || url !== undefined;
  const stray = (['store', 'no-sign-request', 'timeout'] as const).find((flag) => values[flag] !== undefined);
  if (stray && !isRemote) throw new InvalidRequest(`--${stray} needs --deployed or --url`);
  const timeoutSeconds = Number(timeout);
  if (!(timeoutSeconds > 0 && timeoutSeconds <= 3600)) {
    throw new InvalidRequest(`--timeout is ${show(timeout)}; it must be a number of seconds, up to 3600`);
  }
  const api = isRemote ? { url, isSigned: !values['no-sign-request'], timeoutSeconds } : undefined;
  return {
    words: positionals,
    format: help || version ? 'text' : checkFormat(values.format),
    keepColumns: values['keep-columns'],
    store,
    api,
    help,
    version,
  };
}

function parse(
  args: readonly string[],
): ReturnType<typeof parseArgs<{ options: typeof FLAGS; allowPositionals: true }>> {
  try {
    // To the option parser a negative number is an unknown option, which would hide the real cause.
    return parseArgs({
      args: args.map((arg) => (/^-\d/.test(arg) ? ` ${arg}` : arg)),
      options: FLAGS,
      allowPositionals: true,
    });
  } catch (error) {
    throw new InvalidRequest((error as Error).message);
  }
}
