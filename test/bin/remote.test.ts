import { hash } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BUCKET, clientConfig } from '../../local/settings.ts';
import { openBucket } from '../support/bucket.ts';
import { FIRST, FIRST_RESULT } from '../support/cases.ts';
import { COMMAND, runCommand } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { startLocalStack } from '../support/local-stack.ts';
import { sendJson, startServer, startSignedApi } from '../support/signed-api.ts';
import { SLOW } from '../support/slow.ts';

const work = temporaryFolder();
const { apiUrl, emulator } = await startLocalStack();

const PUZZLE = ['9', '10', '86'];
const SOLVED = { status: 0, stdout: '28207999\n', stderr: '' };
const IDENTITY = { accessKeyId: 'id', secretAccessKey: 'secret', sessionToken: 'token', region: 'eu-west-1' };
const KEYS = { AWS_ACCESS_KEY_ID: 'id', AWS_SECRET_ACCESS_KEY: 'secret', AWS_SESSION_TOKEN: 'token' };
const SHELL = { ...KEYS, AWS_REGION: 'eu-west-1' };

/** In a home folder of its own, which holds `files`, and with nothing of this shell. */
function erehwon(args, { env = SHELL, files = {}, ...options } = {}) {
  const HOME = mkdtempSync(join(work, 'home-'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(HOME, name)), { recursive: true });
    writeFileSync(join(HOME, name), text);
  }
  const offline = { AWS_EC2_METADATA_DISABLED: 'true', AWS_ENDPOINT_URL: emulator.endpoint };
  return runCommand(args, { cwd: HOME, env: { HOME, ...offline, ...env }, ...options });
}

const outputsOf = (stacks) => ({ 'cdk-outputs.json': JSON.stringify(stacks) });

/** One line, so no stack trace. */
async function expectFailure(running, pattern) {
  const { status, stdout, stderr } = await running;
  expect(stderr).toMatch(/^erehwon: .*\n$/);
  expect({ status, stdout, stderr }).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(pattern) });
}

describe('a call is signed', () => {
  test('for the API in cdk-outputs.json, and for the region in its name', async () => {
    const { port } = await startSignedApi(apiUrl, { ...IDENTITY, region: 'ap-southeast-2' });
    const files = outputsOf({
      Other: {},
      ErehwonStack: { ApiUrl: `http://a1.execute-api.ap-southeast-2.localhost:${port}` },
    });
    expect(await erehwon(['--deployed', ...PUZZLE], { files })).toEqual(SOLVED);
  });

  test.each(['', '/', '/solve', '/my tolls/'])('under the path "%s"', async (path) => {
    const { url } = await startSignedApi(apiUrl, IDENTITY);
    expect(await erehwon(['--url', url + path, ...PUZZLE])).toEqual(SOLVED);
  });

  test("with a profile's keys and region", async () => {
    const { url } = await startSignedApi(apiUrl, IDENTITY);
    const files = {
      '.aws/config': '[profile mine]\nregion = eu-west-1\n',
      '.aws/credentials': '[mine]\naws_access_key_id = id\naws_secret_access_key = secret\naws_session_token = token\n',
    };
    expect(await erehwon(['--url', url, ...PUZZLE], { env: { AWS_PROFILE: 'mine' }, files })).toEqual(SOLVED);
  });

  test('with --profile and --region, which win over the environment and the URL', async () => {
    const { port } = await startSignedApi(apiUrl, { ...IDENTITY, accessKeyId: 'mine', region: 'sa-east-1' });
    const keys = '[mine]\naws_access_key_id = mine\naws_secret_access_key = secret\naws_session_token = token\n';
    const files = { '.aws/credentials': keys, '.aws/config': '[profile mine]\nregion = sa-east-1\n' };
    const named = `http://a1.execute-api.us-east-1.localhost:${port}`;
    expect(await erehwon(['--url', named, '--profile', 'mine', '--region', 'sa-east-1', ...PUZZLE], { files })).toEqual(
      SOLVED,
    );
    const plain = ['--url', `http://localhost:${port}`, ...PUZZLE];
    expect(await erehwon(['--profile', 'mine', ...plain], { files, env: KEYS })).toEqual(SOLVED);
    await expectFailure(erehwon(['--profile', 'mien', ...plain], { files }), /no AWS profile named "mien"/);
  });

  test("not with a container's credentials when AWS_PROFILE is misspelt", async () => {
    const { url } = await startSignedApi(apiUrl, IDENTITY);
    const keys = {
      AccessKeyId: IDENTITY.accessKeyId,
      SecretAccessKey: IDENTITY.secretAccessKey,
      Token: IDENTITY.sessionToken,
    };
    const container = await startServer((_request, response) =>
      sendJson(response, 200, { ...keys, Expiration: '2999-01-01T00:00:00Z' }),
    );
    const as = (AWS_PROFILE, ...flags) =>
      erehwon([...flags, ...PUZZLE], {
        env: { AWS_PROFILE, AWS_REGION: IDENTITY.region, AWS_CONTAINER_CREDENTIALS_FULL_URI: container.url },
      });
    await expectFailure(as('mien', '--url', url), /no AWS profile named "mien", which AWS_PROFILE asks for/);
    expect(container.requests).toEqual([]);
    expect(await as('default', '--url', url)).toEqual(SOLVED);
    expect(await as('mien', '--url', apiUrl, '--no-sign-request')).toEqual(SOLVED);
  });

  test("again, with the API's time, when the clock is wrong", async () => {
    const apiTime = () => new Date(Date.now() + 20 * 60_000);
    const { url, requests } = await startServer(({ headers }, response) => {
      const signedAt = Date.parse(headers['x-amz-date'].replace(/(....)(..)(..T..)(..)(..Z)/, '$1-$2-$3:$4:$5'));
      response.setHeader('date', apiTime().toUTCString());
      if (Math.abs(signedAt - apiTime()) > 300_000) sendJson(response, 403, { message: 'Forbidden' });
      else sendJson(response, 200, FIRST_RESULT);
    });
    const stderr = expect.stringContaining('clock is 20 minutes behind');
    expect(await erehwon(['--url', url, ...PUZZLE])).toEqual({ ...SOLVED, stderr });
    expect(requests).toHaveLength(2);
  });

  test('by SSO, and a login that has expired says so', async () => {
    const { url } = await startSignedApi(apiUrl, IDENTITY);
    const roleCredentials = { ...IDENTITY, expiration: Date.now() + 3_600_000 };
    const portal = await startServer((_request, response) => sendJson(response, 200, { roleCredentials }));
    const settings = { start_url: portal.url, region: 'eu-west-1', account_id: '123456789012', role_name: 'Caller' };
    const lines = Object.entries(settings).map(([key, value]) => `sso_${key} = ${value}\n`);
    const loginUntil = (expiresAt) => ({
      env: { AWS_ENDPOINT_URL: portal.url },
      files: {
        '.aws/config': `[default]\nregion = eu-west-1\n${lines.join('')}`,
        [`.aws/sso/cache/${hash('sha1', portal.url)}.json`]: JSON.stringify({ accessToken: 'login', expiresAt }),
      },
    });
    expect(await erehwon(['--url', url, ...PUZZLE], loginUntil('2999-01-01T00:00:00Z'))).toEqual(SOLVED);
    await expectFailure(erehwon(['--url', url, ...PUZZLE], loginUntil('2001-01-01T00:00:00Z')), /expired.*sso login/);
  });

  test('and a wrong secret, or no signature, gets a 403 that names the permission', async () => {
    const { url, requests } = await startSignedApi(apiUrl, IDENTITY);
    const env = { ...SHELL, AWS_SECRET_ACCESS_KEY: 'wrong' };
    await expectFailure(erehwon(['--url', url, ...PUZZLE], { env }), /403.*credentials.*execute-api:Invoke/);
    await expectFailure(erehwon(['--url', url, '--no-sign-request', ...PUZZLE]), /Drop --no-sign.*execute-api:Invoke/);
    expect(Object.keys(requests[1].headers).join()).not.toMatch(/authorization|x-amz/);
  });

  test('over plain HTTP only for loopback', async () => {
    const { port, requests } = await startSignedApi(apiUrl, IDENTITY);
    // Should the guard fail, this name still leads to the test's own server.
    const toOwnServer = `data:text/javascript,process.getBuiltinModule('dns').lookup =
      (name, options, found) => found(null, [{ address: '127.0.0.1', family: 4 }])`;
    const ask = (host, ...flags) =>
      erehwon(['--url', `http://${host}:${port}`, ...flags, ...PUZZLE], { nodeFlags: ['--import', toOwnServer] });
    for (const host of ['tolls.test', 'localhost.test', '127.0.0.1.test']) await expectFailure(ask(host), /Use https/);
    expect(requests).toEqual([]);
    await expectFailure(ask('tolls.test', '--no-sign-request'), /403/);
    expect(await ask('localhost')).toEqual(SOLVED);
  });
});

describe('as a local run does', SLOW, () => {
  const rows = Array.from({ length: 2001 }, (_, seed) => `9;10;${seed}\n`).join('');
  test.each([
    ['text', rows],
    ['csv', `${rows}{"xTolls": [1, 3], "yTolls": [2, 5]}`],
    ['text', `${JSON.stringify({ xTolls: Array(150_000).fill(1), yTolls: [1] })}\n`.repeat(3)],
    ['json', rows],
    ['json', '[[9, 10, 86]]'],
    ['json', '9 10 86'],
    ['svg', '9 10 86'],
    ['text', `${rows}9 10 x`],
  ])('it prints %s (%#)', async (format, input) => {
    const local = await erehwon(['--format', format], { input });
    expect(local.status).toBe(input.endsWith('x') ? 2 : 0);
    expect(await erehwon(['--format', format, '--url', apiUrl, '--no-sign-request'], { input, env: {} })).toEqual(
      local,
    );
  });
});

describe('a long file', () => {
  const input = '9 10 86\n'.repeat(2001);
  const throttle = (response) => sendJson(response, 429, { message: 'Too Many Requests' });

  /** Each fault takes one call, from the second on. */
  async function solveThrough(faults, env = {}) {
    const { url, requests } = await startServer((request, response) => {
      request.at = Date.now();
      const fault = faults[requests.length - 2];
      if (fault) return fault(response);
      sendJson(response, 200, { results: JSON.parse(request.body).puzzles.map(() => FIRST_RESULT) });
    });
    const { status, stdout, stderr } = await erehwon(['--url', url], { input, env: { ...SHELL, ...env } });
    return { status, answers: stdout.split('\n').length - 1, stderr, requests };
  }

  test('outlasts a 429, a 503 and a reset, and waits as long as Retry-After says', SLOW, async () => {
    const unavailable = (response) => response.writeHead(503, { 'retry-after': '3' }).end();
    const { requests, ...result } = await solveThrough([
      unavailable,
      throttle,
      undefined,
      (response) => response.destroy(),
    ]);
    expect(result).toEqual({ status: 0, answers: 2001, stderr: '' });
    expect(requests).toHaveLength(6);
    expect(requests[2].at - requests[1].at).toBeGreaterThan(2900);
  });

  test.each([500, 502, 504])("outlasts the gateway's own %i, under the same runId", SLOW, async (code) => {
    const { requests, ...result } = await solveThrough([(response) => sendJson(response, code, { message: 'Error' })]);
    expect(result).toEqual({ status: 0, answers: 2001, stderr: '' });
    const [first, second, again, third] = requests.map(({ url }) => url);
    expect([again, new Set([first, second, third]).size]).toEqual([second, 3]);
  });

  test.each([
    ['a 429, three times', throttle, {}, 3],
    ['a 429, as often as AWS_MAX_ATTEMPTS says', throttle, { AWS_MAX_ATTEMPTS: '2' }, 2],
    ['a 403, at once', (response) => sendJson(response, 403, {}), {}, 1],
    ["the function's own 500, at once", (response) => sendJson(response, 500, { runId: 'r1' }), {}, 1],
  ])('gives up on %s, and says how far it got', SLOW, async (_, fault, env, attempts) => {
    const { requests, ...result } = await solveThrough(Array(5).fill(fault), env);
    const stderr = expect.stringContaining('1,000 of 2,001 answers were printed');
    expect(result).toEqual({ status: 1, answers: 1000, stderr });
    expect(requests).toHaveLength(1 + attempts);
  });
});

test.each([
  [['--deployed'], 'cdk-outputs.json'],
  [['--outputs-file', 'staging.json'], 'staging.json'],
  [['--deployed', '--outputs-file', 'staging.json'], 'staging.json'],
])('%j says which stack it calls, if that is not the usual one', async (flags, file) => {
  const files = { [file]: JSON.stringify({ Staging: { ApiUrl: apiUrl } }) };
  const stderr = `erehwon: calling the stack Staging, from ${file}\n`;
  expect(await erehwon([...flags, ...PUZZLE], { files })).toEqual({ ...SOLVED, stderr });
});

test('--store says where the run is', async () => {
  const { stdout, stderr } = await erehwon(['--url', apiUrl, '--store', ...PUZZLE]);
  expect(stdout).toBe(SOLVED.stdout);
  const stored = await fetch(/^erehwon: stored as (\S+)\n$/.exec(stderr)[1].replace('s3:/', emulator.endpoint));
  expect(await stored.json()).toMatchObject(FIRST_RESULT);
});

describe('with --store', () => {
  const bucket = openBucket(clientConfig(emulator.endpoint), BUCKET);
  const store = (request, url = apiUrl) => erehwon(['--url', url, '--store'], { input: JSON.stringify(request) });

  test('a call whose reply is lost is stored once', SLOW, async () => {
    const { url, requests } = await startServer(async ({ url, method, body }, response) => {
      const reply = await fetch(apiUrl + url, { method, body });
      if (requests.length === 1) response.destroy();
      else response.writeHead(reply.status).end(await reply.text());
    });
    const before = await bucket.keys();
    expect(await store(FIRST, url)).toMatchObject({ status: 0, stdout: SOLVED.stdout });
    expect([requests.length, (await bucket.keys()).length - before.length]).toEqual([2, 2]);
  });

  test("the input's runId names the run, which may be sent again but not changed", async () => {
    const { url } = await startSignedApi(apiUrl, IDENTITY);
    const stored = { ...SOLVED, stderr: `erehwon: stored as s3://${BUCKET}/runs/ORD:1/answer.json\n` };
    for (const _ of [1, 2]) expect(await store({ ...FIRST, runId: 'ORD:1' }, url)).toEqual(stored);
    await expectFailure(store({ ...FIRST, seed: 1, runId: 'ORD:1' }, url), /409.*another runId/);
  });

  test('one runId for several calls is refused before any of them', async () => {
    const { url, requests } = await startServer();
    const stderr = expect.stringContaining('a runId names one stored run');
    const puzzles = Array(1001).fill(FIRST);
    expect(await store({ runId: 'ORD-2', puzzles }, url)).toEqual({ status: 2, stdout: '', stderr });
    expect(requests).toEqual([]);
  });
});

describe('a failure names its cause and what to do', SLOW, () => {
  test.each([
    [['--deployed'], {}, /no cdk-outputs\.json here.*cdk deploy/],
    [['--deployed'], { files: { 'cdk-outputs.json': '{"a\n' } }, /cannot read cdk-outputs\.json.*--url/],
    [['--deployed'], { files: { 'cdk-outputs.staging.json': '{}' } }, /Pass --outputs-file cdk-outputs\.staging\.json/],
    [['--deployed'], { files: outputsOf(null) }, /holds no ApiUrl/],
    [
      ['--deployed'],
      { files: outputsOf({ A: { ApiUrl: apiUrl }, B: { ApiUrl: apiUrl } }) },
      /several APIs: A at http.*, B at http.*--url/,
    ],
    [['--url', '127.0.0.1:3000'], {}, /is not the address/],
    [['--url', apiUrl], { env: { AWS_REGION: 'eu-west-1' } }, /no AWS credentials.*AWS_PROFILE.*`aws login`/],
    [['--url', apiUrl], { env: { ...SHELL, AWS_MAX_ATTEMPTS: 'many' } }, /AWS_MAX_ATTEMPTS.*"many"/],
    [['--url', apiUrl], { env: { ...SHELL, AWS_CA_BUNDLE: 'absent.pem' } }, /CA bundle.*absent\.pem/],
    [['--url', apiUrl], { env: KEYS }, /no region.*AWS_REGION/],
  ])('%j (%#)', (args, options, pattern) => expectFailure(erehwon([...args, ...PUZZLE], options), pattern));

  test.each([
    ['hangs', () => {}, /timed out after 2 s.*--timeout/],
    ['stalls midway', (response) => response.writeHead(200).write('{'), /timed out/],
    ['drops the call', (response) => response.destroy(), /no connection.*Check the address/],
    ['throttles', (response) => sendJson(response, 429, { message: 'Too Many Requests' }), /throttled.*try again/],
    ['fails', (response) => sendJson(response, 500, { message: '\u001b[2J' }), /500 \(\\u\{1b\}.*access log/],
    ['cannot store', (response) => sendJson(response, 503, { detail: 'S3', runId: 'r1' }), /503.*under r1/],
    ['has no storage', (response) => sendJson(response, 400, { detail: 'off', field: 'store' }), /without --store/],
    ['is another', (response) => response.end('<html>'), /holds no answers/],
    ['answers another puzzle', (response) => sendJson(response, 200, { ...FIRST_RESULT, seed: 1 }), /holds no answers/],
    ['answers in words', (response) => sendJson(response, 200, { ...FIRST_RESULT, answer: 'x' }), /holds no answers/],
  ])('when the API %s', async (_, answer, pattern) => {
    const { url } = await startServer((_request, response) => answer(response));
    const env = { ...SHELL, AWS_MAX_ATTEMPTS: '1' };
    await expectFailure(erehwon(['--url', url, '--timeout', '2', ...PUZZLE], { env }), pattern);
  });

  test('when nothing listens', async () => {
    const { url, server } = await startServer();
    await once(server.close(), 'close');
    await expectFailure(erehwon(['--url', url, ...PUZZLE]), /no connection.*ECONNREFUSED.*npm start/);
  });

  test('a redirect is not followed', async () => {
    const elsewhere = await startSignedApi(apiUrl, IDENTITY);
    const { url } = await startServer((_, response) => response.writeHead(307, { location: elsewhere.url }).end());
    await expectFailure(erehwon(['--url', url, ...PUZZLE]), /redirects to http.*--url/);
    expect(elsewhere.requests).toEqual([]);
  });
});

test.each([
  ['a local run', 'signs or calls', /AWS4-HMAC|node:http/, []],
  ['a call to an API', 'is for S3', /ListObjectsV2/, ['--url', apiUrl]],
  ['a run without --encoding', 'decodes other encodings', /jis0208/, []],
])('%s loads no code that %s', async (_run, _code, pattern, flags) => {
  const copy = mkdtempSync(join(work, 'copy-'));
  cpSync(dirname(COMMAND), copy, { recursive: true });
  const unused = readdirSync(copy).filter((file) => pattern.test(readFileSync(join(copy, file), 'utf8')));
  expect(unused).not.toEqual([]);
  for (const file of unused) rmSync(join(copy, file));
  writeFileSync(join(copy, 'package.json'), '{ "type": "module" }');
  expect(await erehwon([...flags, ...PUZZLE], { command: join(copy, 'erehwon.js') })).toEqual(SOLVED);
});
