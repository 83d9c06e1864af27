import { extname } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { InvalidRequest } from '../../functions/contract/errors.ts';
import { VERSION } from '../../functions/contract/version.ts';
import { FORMATS, formatNamed, formatOfExtension, type NamedFormat } from '../../functions/reply/formats.ts';
import { printable, quote } from '../../functions/util/text.ts';

/** The options that commander reads. The help in `command` says what each means. */
interface Flags {
  readonly format?: string;
  readonly output?: string;
  readonly keepColumns?: boolean;
  readonly formulaGuard: boolean;
  readonly encoding?: string;
  readonly deployed?: boolean;
  readonly outputsFile?: string;
  readonly url?: string;
  readonly store?: boolean;
  readonly bucket?: string;
  readonly profile?: string;
  readonly region?: string;
  readonly signRequest: boolean;
  readonly timeout?: number;
}

export interface Options extends Omit<Flags, 'format'> {
  readonly positionals: readonly string[];
  readonly format: NamedFormat;
  /** The output file's extension, if that is what chose the format. */
  readonly extension: string | undefined;
  readonly callsApi: boolean;
  readonly timeout: number;
}

/** A little longer than API Gateway's 30 s limit, so that the user sees the gateway's error and not our timeout. */
const API_TIMEOUT_SECONDS = 35;
/** Long enough for the queue to deliver a part a second time. */
const PART_TIMEOUT_SECONDS = 900;

const DESCRIPTION = `Finds the cheapest route across a grid of toll roads.

A puzzle is three numbers: the grid's width W and height H, in roads, and the seed that generates the tolls. Try erehwon 9 10 86.

A FILE holds any number of puzzles, as text, CSV or JSON, and may be gzipped. With no FILE, or with -, they are read from standard input. They are solved on this machine, unless you name an API or a bucket.`;
const EPILOGUE = `
Formats:
${Object.entries(FORMATS)
  .map(([name, { description }]) => `  ${name.padEnd(6)}${description}`)
  .join('\n')}

The exit status is 2 for bad input, and 1 for any other error.`;

const command = new Command('erehwon')
  .usage('[options] [W H seed | FILE]')
  .description(DESCRIPTION)
  .argument('[input...]')
  .option('--format <FORMAT>', 'how to write the answers (default: text)')
  .option('-o, --output <FILE>', 'write to FILE, in the format that its ending names', matching(/./, "a file's name"))
  .option('--keep-columns', 'with csv or json, also print your own columns, as -o does')
  .option('--no-formula-guard', "in CSV, put no ' before a cell that a spreadsheet would run")
  .option('--encoding <LABEL>', "the input's encoding, such as windows-1252 (default: UTF-8)")
  .version(VERSION, '-v, --version', 'show the version')
  .helpOption('-h, --help', 'show this help')
  .optionsGroup('Solving on AWS:')
  .option('--deployed', 'call the API in ./cdk-outputs.json, which cdk deploy writes')
  .option('--outputs-file <FILE>', 'the same, for a stack whose outputs are in FILE')
  .addOption(new Option('--url <URL>', 'call the API at this address').conflicts(['deployed', 'outputsFile']))
  .option('--store', 'have the API save the result in S3, and print where')
  .addOption(
    new Option('--bucket <NAME>', "upload the puzzles in parts to the stack's bucket, or to NAME/FOLDER/")
      .argParser(matching(/^[\w.-]+(?:\/(?!\.\.?(?:\/|$))[^/\\]+)*\/?$/, 'NAME or NAME/FOLDER/'))
      .conflicts(['deployed', 'outputsFile', 'url']),
  )
  .option('--profile <NAME>', 'sign the calls with this AWS profile')
  .option('--region <REGION>', 'sign for this region', matching(/^[a-z\d-]+$/, 'a region, such as eu-west-1'))
  .option('--no-sign-request', 'do not sign the calls, for a public API or npm start')
  .option(
    '--timeout <SECONDS>',
    `how long to wait for each reply (default: ${API_TIMEOUT_SECONDS}, or ${PART_TIMEOUT_SECONDS} with --bucket)`,
    seconds,
  )
  .addHelpText('after', EPILOGUE)
  .configureOutput({ outputError: () => {} })
  .exitOverride(({ exitCode, message }) => {
    if (exitCode !== 0) throw new InvalidRequest(printable(message.replace('error: ', '').replace('\n', ' ')));
  });

export function readOptions(): Options {
  const flags = command.parse().opts<Flags>();
  const callsApi = (flags.deployed ?? flags.outputsFile ?? flags.url) !== undefined;
  if (flags.store && !callsApi) throw new InvalidRequest('--store needs --deployed or --url');
  const isForAws = !flags.signRequest || (flags.profile ?? flags.region ?? flags.timeout) !== undefined;
  if (isForAws && !callsApi && !flags.bucket)
    throw new InvalidRequest('--profile, --region, --timeout and --no-sign-request need --deployed, --url or --bucket');

  const output = flags.output === '-' ? undefined : flags.output;
  const extension = flags.format === undefined ? extname(output ?? '').toLowerCase() : undefined;
  const format = extension === undefined ? formatNamed(flags.format) : formatEndingIn(extension);
  const timeout = flags.timeout ?? (flags.bucket ? PART_TIMEOUT_SECONDS : API_TIMEOUT_SECONDS);
  return { ...flags, positionals: command.args, output, format, extension, callsApi, timeout };
}

function formatEndingIn(extension: string): NamedFormat {
  const format = formatOfExtension(extension);
  if (format) return format;
  const known = Object.values(FORMATS).flatMap(({ extensions }) => extensions.filter(Boolean));
  throw new InvalidRequest(`the ending ${quote(extension)} names no format`, {
    advice: `use one of ${known.join(', ')}, or give --format`,
  });
}

function matching(pattern: RegExp, what: string): (text: string) => string {
  return (text) => {
    if (pattern.test(text)) return text;
    throw new InvalidArgumentError(`It must be ${what}.`);
  };
}

function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= 3600) return Number(text);
  throw new InvalidArgumentError('It must be a number of seconds, up to 3600.');
}
