// Solves a file that is too large for one upload. It uploads the puzzles in parts, which SQS spreads over several
// invocations, and joins the answers to the file's own columns. Those columns never leave this machine.

import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { GetObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { checkReplacingInput, holdsInput } from '../bin/cli/in-place.ts';
import { readInput } from '../bin/cli/input.ts';
import { writeAnswers } from '../bin/cli/output.ts';
import { writeToFile } from '../bin/cli/output-file.ts';
import { CLI_LIMITS, EVENT_LIMITS } from '../functions/contract/limits.ts';
import { ownTableWriter } from '../functions/reply/csv.ts';
import { FORMATS } from '../functions/reply/formats.ts';
import type { Answer } from '../functions/reply/writer.ts';
import { countTolls, decompress, type Item, Reader } from '../functions/request/index.ts';
import { BUCKET, clientConfig, HOST } from '../local/settings.ts';

const USAGE = `usage: npm run large-file -- INPUT OUTPUT.csv [--bucket NAME] [--rows 50000] [--wait 900]
Without --bucket, it uses the bucket of npm start. --wait is the most seconds to wait for one part.`;

interface Part {
  readonly key: string;
  /** Which part it is, for a message. */
  readonly name: string;
  readonly count: number;
  readonly body: Buffer;
}

/** Each part is a JSON list of puzzles within an upload's limits. */
function split(items: Iterable<Item>, maxRows: number): Part[] {
  // A new folder, so that no earlier answer can be taken for this one's.
  const folder = `large-${randomUUID()}`;
  const parts: Part[] = [];
  let part = { rows: [] as string[], first: 1, bytes: 1, tolls: 0 };
  function endPart(): void {
    const { rows, first } = part;
    const key = `${folder}/${parts.length + 1}.json`;
    const name = `part ${parts.length + 1} (puzzles ${first} to ${first + rows.length - 1}, inputs/${key})`;
    parts.push({ key, name, count: rows.length, body: Buffer.from(`[${rows.join()}]`) });
    part = { rows: [], first: first + rows.length, bytes: 1, tolls: 0 };
  }
  for (const { puzzle } of items) {
    const row = JSON.stringify(puzzle);
    const tolls = countTolls(puzzle);
    const fits = part.bytes + row.length < EVENT_LIMITS.bytes && part.tolls + tolls <= EVENT_LIMITS.listedTolls;
    if (part.rows.length === maxRows || !fits) endPart();
    part.rows.push(row);
    part.bytes += row.length + 1;
    part.tolls += tolls;
  }
  if (part.rows.length > 0) endPart();
  return parts;
}

/** Waits for a part's answer.csv, and returns its rows, each `W,H,seed,answer`. */
async function awaitAnswers(s3: S3Client, Bucket: string, part: Part, seconds: number): Promise<string[]> {
  const deadline = Date.now() + 1000 * seconds;
  for (;;) {
    const reply = await s3
      .send(new GetObjectCommand({ Bucket, Key: `runs/${part.key}/answer.csv` }))
      .catch((error: Error) => error);
    if (!(reply instanceof Error)) {
      const [header, ...rows] = ((await reply.Body?.transformToString()) ?? '').trim().split('\n');
      if (header === 'error') throw new Error(`${part.name} was refused: ${rows.join(' ')}`);
      if (rows.length !== part.count) throw new Error(`${part.name} came back with ${rows.length} answers`);
      return rows;
    }
    if (Date.now() > deadline) {
      const hint = "A new stack misses the uploads of its first five minutes; otherwise see the function's log.";
      throw new Error(`${part.name} is missing after ${seconds} s: ${reply.name}. ${hint}`);
    }
    await sleep(500);
  }
}

function* joined(items: Iterable<Item>, rows: readonly string[]): Generator<Answer, void> {
  let index = 0;
  for (const { puzzle, row } of items) {
    const [W, H, seed, answer] = String(rows[index++]).split(',');
    const result = {
      W: Number(W),
      H: Number(H),
      seed: seed ? Number(seed) : undefined,
      answer: Number(answer),
      route: [],
    };
    yield { puzzle, row, result };
  }
}

async function main(): Promise<void> {
  const text = { type: 'string' } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { bucket: text, rows: text, wait: text },
  });
  const [inputName, outputName] = positionals;
  const maxRows = Math.min(Math.floor(Number(values.rows ?? Infinity)), EVENT_LIMITS.puzzles);
  const seconds = Number(values.wait ?? 900);
  if (!inputName || !outputName || positionals.length > 2 || !(maxRows >= 1 && seconds >= 0)) throw new Error(USAGE);

  // npm runs a script in the project's root, wherever it was called from.
  if (process.env.npm_lifecycle_event === 'large-file') process.chdir(process.env.INIT_CWD ?? '.');
  // The whole file is read here first, so a warning or a refusal names its line in that file.
  const file = await readInput([inputName]);
  const input = decompress(file, CLI_LIMITS);
  const reader = new Reader(input, { limits: CLI_LIMITS, keepColumns: true });
  const request = reader.read();
  const parts = split(request.items, maxRows);
  if (request.store === false) throw new Error('the file says store: false, but its parts would be stored');
  if (holdsInput(outputName, file)) checkReplacingInput(input, reader, request, FORMATS.csv);
  const writer = ownTableWriter(request, 'erehwon --format json --keep-columns gives them all');
  for (const warning of request.warnings.list) console.error(`warning: ${warning}`);

  const Bucket = values.bucket ?? BUCKET;
  const s3 = new S3Client(
    values.bucket
      ? { followRegionRedirects: true }
      : clientConfig(`http://${HOST}:${process.env.LOCAL_AWS_PORT || 4566}`),
  );
  for (const { key, name, body } of parts) {
    await s3.send(new PutObjectCommand({ Bucket, Key: `inputs/${key}`, Body: body })).catch((error: Error) => {
      throw new Error(`${name} was not uploaded to ${values.bucket ?? 'the bucket of npm start'}: ${error}`);
    });
  }
  const rows: string[][] = [];
  for (const part of parts) {
    process.stderr.write(`${rows.length} of ${parts.length} parts answered\r`);
    rows.push(await awaitAnswers(s3, Bucket, part, seconds));
  }
  console.error(`${rows.length} of ${parts.length} parts answered`);

  await writeToFile(outputName, (sink) =>
    writeAnswers([joined(request.items, rows.flat())], writer, request.count, sink),
  );
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
