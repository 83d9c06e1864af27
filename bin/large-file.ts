// This tool solves a file that is too large for one upload. It uploads the puzzles in parts, which several Lambda
// invocations solve in parallel. The tool then joins the answers to the kept columns, which never leave this machine.

import { randomUUID } from 'node:crypto';
import { extname } from 'node:path';
import { parseArgs } from 'node:util';
import { S3Client } from '@aws-sdk/client-s3';
import { INPUTS_PREFIX, RUNS_PREFIX } from '../functions/contract/constants.ts';
import { messagesOf } from '../functions/contract/errors.ts';
import { EVENT_LIMITS } from '../functions/contract/limits.ts';
import { FORMATS, formatOfExtension } from '../functions/reply/formats.ts';
import type { SolveRequest } from '../functions/request/index.ts';
import { endWithNpm } from '../local/npm.ts';
import { BUCKET, clientConfig, HOST } from '../local/settings.ts';
import { batchesOf } from './cli/batches.ts';
import { type Batches, printMessage, showProgress, warningLines } from './cli/output.ts';
import { readTask } from './cli/task.ts';
import { type Bucket, Part } from './large-file/part.ts';

const HELP = `Solves a file that is too large for one upload, in parts, and writes the answers as CSV.

Usage: npm run large-file -- INPUT OUTPUT.csv [options]

Options:
  --bucket NAME    the deployed stack's bucket (default: the bucket of npm start)
  --rows NUMBER    the most puzzles in one part (default: ${EVENT_LIMITS.puzzles})
  --wait SECONDS   how long to wait for one part (default: 900)
  -h, --help       show this help`;

async function main(): Promise<void> {
  const text = { type: 'string' } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { bucket: text, rows: text, wait: text, help: { type: 'boolean', short: 'h' } },
  });
  if (values.help) return console.log(HELP);
  const [input, output] = positionals;
  const rows = Math.min(Math.floor(Number(values.rows ?? Infinity)), EVENT_LIMITS.puzzles);
  const seconds = Number(values.wait ?? 900);
  if (!input || !output || positionals.length > 2 || !(rows >= 1 && seconds >= 0)) throw new Error(HELP);

  // npm runs a script in the project's root. Go back to the user's folder, so that relative paths work.
  if (process.env.npm_lifecycle_event === 'large-file') process.chdir(process.env.INIT_CWD ?? '.');
  const { request, write } = await readTask({ positionals: [input], output, format: FORMATS.csv, keepColumns: false });
  if (request.store === false) throw new Error('the file says store: false, but its parts would be stored');
  const extension = extname(output).toLowerCase();
  // The output is always CSV, so warn if its extension suggests a format such as JSON or SVG. An extension such as .txt
  // gets no warning, since CSV is text.
  if (formatOfExtension(extension)?.mediaType.startsWith('text/') === false)
    printMessage(`warning: the answers are written as CSV, though the name ends in ${extension}`);
  for (const line of warningLines(request)) printMessage(line);
  await write(solveInParts(request, openBucket(values.bucket), rows, seconds));
}

function openBucket(name: string | undefined): Bucket {
  if (!name)
    return { name: BUCKET, s3: new S3Client(clientConfig(`http://${HOST}:${process.env.LOCAL_AWS_PORT || 4566}`)) };
  // The AWS CLI reads AWS_DEFAULT_REGION, but the SDK does not, so pass the region on.
  const region = process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION || undefined;
  return { name, s3: new S3Client({ region, followRegionRedirects: true }) };
}

async function* solveInParts({ items, count }: SolveRequest, bucket: Bucket, rows: number, seconds: number): Batches {
  // Use a new folder each time, so that answers from an earlier run cannot be mistaken for these.
  const folder = `large-${randomUUID()}`;
  printMessage(
    `The parts stay in s3://${bucket.name}/${INPUTS_PREFIX}${folder}/, and their results in s3://${bucket.name}/${RUNS_PREFIX}${folder}/`,
  );
  const parts: Part[] = [];
  let first = 1;
  for (const batch of batchesOf(items, rows)) {
    const part = new Part(bucket, folder, parts.length + 1, first, batch.length);
    await part.upload(batch);
    parts.push(part);
    first += batch.length;
    showProgress('Uploaded', first - 1, count);
  }
  let [answered, solved] = [0, 0];
  for (const batch of batchesOf(items, rows)) {
    yield await (parts[answered++] as Part).answersTo(batch, seconds, () => showProgress('Solved', solved, count));
    solved += batch.length;
  }
  printMessage(`${answered} of ${parts.length} parts answered`);
}

endWithNpm('large-file');
await main().catch((error: Error) => {
  printMessage(messagesOf(error).join('\n'));
  process.exitCode = 1;
});
