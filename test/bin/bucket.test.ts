import { existsSync, mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BUCKET, clientConfig, functionEnvironment } from '../../local/settings.ts';
import { openBucket } from '../support/bucket.ts';
import { runCommand } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { startLocalStack } from '../support/local-stack.ts';
import { failWith } from '../support/rig.ts';
import { startServer } from '../support/signed-api.ts';
import { SLOW } from '../support/slow.ts';

const work = temporaryFolder();
const { emulator } = await startLocalStack();
const bucket = openBucket(clientConfig(emulator.endpoint), BUCKET);
const TABLE = 'note;W;H;seed;Größe\n"two\nlines";9;10;86;=1\nb;3;4;5;\n';
/** A puzzle with this many tolls is a part of its own. */
const LISTED = `${JSON.stringify({ xTolls: Array(200_000).fill(1), yTolls: [1] })}\n`;

/** `written` is the content of the file after `-o`, if there is one. */
async function erehwon(args, input, { endpoint = emulator.endpoint, ...variables } = {}) {
  const cwd = mkdtempSync(join(work, 'run-'));
  const env = { ...functionEnvironment(endpoint, BUCKET), AWS_MAX_ATTEMPTS: '2', ...variables };
  const result = await runCommand(args, { cwd, env, input });
  const output = args.includes('-o') && join(cwd, args[args.indexOf('-o') + 1]);
  return { ...result, written: output && existsSync(output) ? readFileSync(output, 'utf8') : undefined };
}

async function expectSameAsLocal(args, input, settings) {
  const local = await erehwon(args, input);
  const remote = await erehwon([...args, '--bucket', BUCKET], input, settings);
  expect([local.status, remote.status], remote.stderr).toEqual([0, 0]);
  expect([remote.stdout === local.stdout, remote.written === local.written]).toEqual([true, true]);
  return remote;
}

/** Stands between the command and the emulator. `intercept` may answer a request, or call `pass`. */
function startS3(intercept) {
  return startServer((request, response) => {
    async function pass() {
      const { method, body, url } = request;
      const reply = await fetch(emulator.endpoint + url, { method, body: body || undefined });
      return { status: reply.status, text: await reply.text() };
    }
    Promise.resolve(intercept(request, response, pass)).then(async (isAnswered) => {
      if (isAnswered) return;
      const { status, text } = await pass();
      response.writeHead(status).end(text);
    });
  });
}

test.each([
  [['-o', 'a.csv'], TABLE],
  [['-o', 'a.json'], TABLE],
  [['--format', 'json'], '[[9, 10, 86]]'],
  [['-o', 'a.svg'], '9 10 86'],
  [['--format', 'csv'], `9 10 86\n${LISTED}3 4 5`],
])('%j writes what a local run writes', SLOW, (args, input) => expectSameAsLocal(args, input));

test('120,000 rows go in three parts, and are joined in order', SLOW, async () => {
  const rows = Array.from({ length: 120_000 }, (_, at) => `"a\n${at}",${1e9 - at},${1 + at},${2 ** 53 - 1 - at}\n`);
  const { stderr } = await expectSameAsLocal(['-o', 'a.csv'], `id,W,H,seed\n${rows.join('')}`);
  const [, folder] = /(inputs\/\S+)\n$/.exec(stderr);
  expect((await bucket.keys()).filter((key) => key.startsWith(folder))).toHaveLength(3);
});

test("each run has a new folder inside the partner's, and sends only the puzzles", async () => {
  const { url, requests } = await startS3(() => false);
  for (const name of [`${BUCKET}/acme/`, `${BUCKET}/acme`]) {
    const { stdout } = await erehwon(['--bucket', name, '--no-sign-request'], TABLE, { endpoint: url });
    expect(stdout).toBe('28207999\n8035310\n');
  }
  const uploads = requests.filter(({ method }) => method === 'PUT');
  expect(new Set(uploads.map(({ url }) => /\/inputs\/acme\/[\w-]+\/1\.json/.exec(url)[0])).size).toBe(2);
  expect(uploads[0].body).toBe('[{"W":9,"H":10,"seed":86},{"W":3,"H":4,"seed":5}]');
  expect(requests.filter(({ headers }) => headers.authorization)).toEqual([]);
});

test('a part whose upload is sent again is answered once', SLOW, async () => {
  let uploads = 0;
  const { url } = await startS3(
    async ({ method }, response, pass) => method === 'PUT' && uploads++ === 0 && (await pass()) && response.destroy(),
  );
  await expectSameAsLocal([], TABLE, { endpoint: url });
  expect(uploads).toBe(2);
});

test.each([
  ['a bad row', [], 'W,H,seed\n9,10,86\n9,x,86', 2, 'line 3: H is "x"'],
  ['"store": false', [], '{"W": 9, "H": 10, "seed": 86, "store": false}', 2, '"store": false'],
  ['a runId', [], '{"W": 9, "H": 10, "seed": 86, "runId": "a"}', 2, 'has a runId'],
  ['an output that cannot be written', ['-o', 'absent/a.csv'], '9 10 86', 1, 'cannot write absent/a.csv'],
])('%s stops it before any call', async (_, args, input, status, cause) => {
  const { url, requests } = await startS3(() => false);
  const result = await erehwon([...args, '--bucket', BUCKET], input, { endpoint: url });
  expect([result, requests]).toEqual([{ status, stdout: '', stderr: expect.stringContaining(cause) }, []]);
});

test('a missing bucket fails at once', async () => {
  const stderr = expect.stringMatching(/^erehwon: .*s3:\/\/absent\/.*NoSuchBucket.*BucketName.*\n$/);
  expect(await erehwon(['--bucket', 'absent'], '9 10 86')).toEqual({ status: 1, stdout: '', stderr });
});

test.each([
  ['look for', 'list-type', 0],
  ['write', 'PutObject', 1],
  ['read', 'GetObject', 1],
])('a caller who may not %s an object fails at once', async (verb, call, uploads) => {
  const { url, requests } = await startS3(
    (request, response) => request.url.includes(call) && !failWith(response, 403, 'AccessDenied'),
  );
  const stderr = expect.stringMatching(`cannot ${verb} s3://.*AccessDenied.*grantUpload and grantReadResults`);
  expect(await erehwon(['--bucket', BUCKET], '9 10 86', { endpoint: url })).toEqual({ status: 1, stdout: '', stderr });
  expect(requests.filter(({ method }) => method === 'PUT')).toHaveLength(uploads);
});

/** Makes an S3 on which the second part's upload is replaced by `body`, or dropped if there is none. */
async function withSecondPart(body) {
  const { url } = await startS3((request, response) => {
    if (request.method !== 'PUT' || !request.url.includes('/2.json')) return false;
    request.body = body;
    return body === undefined && response.end();
  });
  return { endpoint: url };
}

test.each([
  ['refused', '9 10 x', [], /part 2 \(puzzles 2 to 2\) was refused: .*seed is/],
  ['never answered', undefined, ['--timeout', '3'], /part 2 \(puzzles 2 to 2\) has no answer after 3 s/],
  ['answered for other puzzles', '9 10 86', [], /part 2 \(puzzles 2 to 2\) does not answer its puzzles/],
])('a part that is %s is named, and nothing is printed', SLOW, async (_, body, flags, cause) => {
  const result = await erehwon(['--bucket', BUCKET, ...flags], `9 10 86\n${LISTED}`, await withSecondPart(body));
  expect(result).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(cause) });
});

test('on a terminal it shows how far the stack has got', SLOW, async () => {
  const NODE_OPTIONS = '--import data:text/javascript,process.stderr.isTTY=true';
  const settings = { ...(await withSecondPart(undefined)), NODE_OPTIONS };
  const { stderr } = await erehwon(['--bucket', BUCKET, '--timeout', '3'], `9 10 86\n${LISTED}`, settings);
  expect(stderr).toContain('\rThe stack has answered 1 of 2 puzzles');
});
