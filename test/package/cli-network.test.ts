import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { BUCKET, HOST } from '../../local/settings.ts';
import { writeCertificate } from '../support/certificate.ts';
import { COMMAND } from '../support/command.ts';
import { startLocalStack } from '../support/local-stack.ts';
import { startNewUser } from '../support/new-user.ts';
import { startServer, startSignedApi } from '../support/signed-api.ts';

// The CLI on a company network: a proxy, a private certificate authority, and a role that needs MFA.

const { work, nodeFolders, project } = await startNewUser();
const { apiUrl, emulator } = await startLocalStack();
const { cert, key } = writeCertificate(work);
const TLS = { cert: readFileSync(cert), key: readFileSync(key) };
const IDENTITY = { accessKeyId: 'id', secretAccessKey: 'secret', sessionToken: 'token', region: 'eu-west-1' };
const SHELL = {
  HOME: work,
  AWS_ACCESS_KEY_ID: 'id',
  AWS_SECRET_ACCESS_KEY: 'secret',
  AWS_SESSION_TOKEN: 'token',
  AWS_REGION: 'eu-west-1',
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_ENDPOINT_URL: emulator.endpoint,
  AWS_CA_BUNDLE: cert,
};
const SOLVED = { status: 0, stdout: '28207999\n', stderr: '' };
const failure = (pattern) => ({ status: 1, stdout: '', stderr: expect.stringMatching(pattern) });

/** It tunnels only to loopback, whatever host is asked for. `answer` can refuse or stall instead. */
async function startProxy(answer) {
  const { server, port } = await startServer();
  const tunnels = [];
  server.on('connect', ({ url, headers }, client) => {
    tunnels.push({ url, authorization: headers['proxy-authorization'] });
    onTestFinished(() => client.destroy());
    client.on('error', () => {});
    if (answer) return answer(client);
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    client.pipe(connect(Number(url.split(':')[1]), HOST).on('error', () => client.destroy())).pipe(client);
  });
  return { tunnels, address: `${HOST}:${port}` };
}

function startSts() {
  const expiration = new Date(Date.now() + 3_600_000).toISOString();
  const keys =
    '<AccessKeyId>id</AccessKeyId><SecretAccessKey>secret</SecretAccessKey><SessionToken>token</SessionToken>';
  const result = `<AssumeRoleResult><Credentials>${keys}<Expiration>${expiration}</Expiration></Credentials></AssumeRoleResult>`;
  return startServer((_request, response) => response.end(`<AssumeRoleResponse>${result}</AssumeRoleResponse>`), TLS);
}

const AWS_CONFIG_FILE = join(
  project('aws', {
    config: `[profile base]\naws_access_key_id = base\naws_secret_access_key = base
[profile role]\nrole_arn = arn:aws:iam::123456789012:role/Caller\nsource_profile = base\nmfa_serial = my-device\n`,
  }),
  'config',
);

describe.each([20, 24])('on Node %i', (version) => {
  const node = join(nodeFolders[version], 'node');

  /** Detached, so that it has no terminal. */
  async function erehwon(args, env) {
    const child = spawn(node, [COMMAND, ...args, '9', '10', '86'], { env: { ...SHELL, ...env }, detached: true });
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    return { status, stdout, stderr };
  }

  test('a private certificate authority is trusted only through AWS_CA_BUNDLE', async () => {
    const { url } = await startSignedApi(apiUrl, IDENTITY, TLS);
    expect(await erehwon(['--url', url])).toEqual(SOLVED);
    expect(await erehwon(['--url', url], { AWS_CA_BUNDLE: '' })).toEqual(failure(/certificate.*AWS_CA_BUNDLE/));
  });

  test('a call goes through HTTPS_PROXY, unless NO_PROXY names its domain', async () => {
    const { port } = await startSignedApi(apiUrl, IDENTITY, TLS);
    const { tunnels, address } = await startProxy();
    const args = ['--url', `https://a1.execute-api.localhost:${port}`];
    expect(await erehwon(args, { HTTPS_PROXY: `http://me:pass@${address}`, NO_PROXY: 'host' })).toEqual(SOLVED);
    expect(await erehwon(args, { https_proxy: address })).toEqual(SOLVED);
    for (const NO_PROXY of ['localhost', 'other,.execute-api.localhost', '*']) {
      expect(await erehwon(args, { HTTPS_PROXY: address, NO_PROXY })).toEqual(SOLVED);
    }
    const url = `a1.execute-api.localhost:${port}`;
    expect(tunnels).toEqual([{ url, authorization: `Basic ${btoa('me:pass')}` }, { url }]);
    expect(await erehwon(args, { HTTPS_PROXY: address, AWS_CA_BUNDLE: '' })).toEqual(failure(/certificate/));
  });

  test('--bucket shares the proxy, the certificate authority, --profile and --region', async () => {
    const s3 = await startServer(async ({ method, url, body }, response) => {
      const reply = await fetch(emulator.endpoint + url, { method, body: body || undefined });
      response.writeHead(reply.status).end(await reply.text());
    }, TLS);
    const { tunnels, address } = await startProxy();
    const args = ['--bucket', BUCKET, '--profile', 'base', '--region', 'sa-east-1'];
    const env = { AWS_CONFIG_FILE, AWS_ENDPOINT_URL_S3: `https://${HOST}:${s3.port}`, HTTPS_PROXY: address };
    expect(await erehwon(args, env)).toEqual({ ...SOLVED, stderr: expect.stringMatching(/^erehwon: the parts.*\n$/) });
    expect(tunnels).toHaveLength(s3.requests.length);
    for (const { headers } of s3.requests) expect(headers.authorization).toMatch(/Credential=base\/\d+\/sa-east-1\/s3/);

    const refusing = await startProxy((client) => client.end('HTTP/1.1 403 Forbidden\r\n\r\n'));
    const refused = await erehwon(args, { ...env, HTTPS_PROXY: refusing.address });
    expect(refused).toEqual(failure(/the proxy in HTTPS_PROXY answered 403/));
  });

  test("a % in the proxy's password works, or is named as the fault without being shown", async () => {
    const { url } = await startSignedApi(apiUrl, IDENTITY, TLS);
    const { tunnels, address } = await startProxy();
    const using = (password) => erehwon(['--url', url], { HTTPS_PROXY: `http://me:${password}@${address}` });
    for (const password of ['100%sure', '100%25sure']) expect(await using(password)).toEqual(SOLVED);
    expect(tunnels).toMatchObject(Array(2).fill({ authorization: `Basic ${btoa('me:100%sure')}` }));
    for (const password of ['sure#1', '1/sure'])
      expect(await using(password)).toEqual(failure(/^(?!.*sure).*HTTPS_PROXY.*%25/));
    expect(await using('sure%ff')).toEqual(failure(/^(?!.*sure).*URI malformed.*HTTPS_PROXY/));
  });

  test('through a proxy, a certificate is checked against the IP address that was asked for', async () => {
    const other = writeCertificate(project('by-address'), '127.0.0.2');
    const { port } = await startSignedApi(apiUrl, IDENTITY, {
      cert: readFileSync(other.cert),
      key: readFileSync(other.key),
    });
    const env = { HTTPS_PROXY: (await startProxy()).address, AWS_CA_BUNDLE: other.cert };
    expect(await erehwon(['--url', `https://127.0.0.2:${port}`], env)).toEqual(SOLVED);
    expect(await erehwon(['--url', `https://127.0.0.3:${port}`], env)).toEqual(
      failure(/127\.0\.0\.3 is not in the cert/),
    );
  });

  test.each([
    ['refuses', (client) => client.end('HTTP/1.1 403 Forbidden\r\n\r\n'), /the proxy in HTTPS_PROXY answered 403/],
    ['hangs', () => {}, /timed out after 1 s/],
  ])('a proxy that %s is not taken for the API', async (_, answer, pattern) => {
    const { url } = await startSignedApi(apiUrl, IDENTITY, TLS);
    const { address } = await startProxy(answer);
    expect(await erehwon(['--url', url, '--timeout', '1'], { HTTPS_PROXY: address })).toEqual(failure(pattern));
  });

  test('with no terminal, a profile that needs MFA says so', async () => {
    const [{ url }, sts] = [await startSignedApi(apiUrl, IDENTITY, TLS), await startSts()];
    const env = { AWS_CONFIG_FILE, AWS_ENDPOINT_URL: sts.url };
    expect(await erehwon(['--url', url, '--profile', 'role'], env)).toEqual(failure(/MFA code.*no terminal/));
  });

  /** Runs the CLI on a terminal, with the role that needs MFA, and types a code when asked. */
  async function typeCode(sts, more) {
    const { url } = await startSignedApi(apiUrl, IDENTITY, TLS);
    const env = { ...SHELL, PATH: process.env.PATH, AWS_CONFIG_FILE, AWS_ENDPOINT_URL: sts.url, ...more };
    const line = `yes 9 10 86 | head -n 1001 | '${node}' '${COMMAND}' --url ${url} --profile role`;
    const terminal = spawn('script', ['--quiet', '--return', '--command', line, '/dev/null'], { env });
    onTestFinished(() => terminal.kill());
    let screen = '';
    terminal.stdout.on('data', (text) => {
      screen += text;
    });
    await expect.poll(() => screen).toContain('Enter MFA code for my-device: ');
    terminal.stdin.write('123456\n');
    const [status] = await once(terminal, 'close');
    return { status, screen };
  }

  test.runIf(process.platform === 'linux')('a wrong MFA code is called that', async () => {
    const error =
      '<Code>AccessDenied</Code><Message>MultiFactorAuthentication failed with invalid MFA one time pass code.</Message>';
    const sts = await startServer(
      (_request, response) => response.writeHead(403).end(`<ErrorResponse><Error>${error}</Error></ErrorResponse>`),
      TLS,
    );
    const { status, screen } = await typeCode(sts);
    expect([status, screen]).toEqual([1, expect.stringContaining('erehwon: the MFA code was refused')]);
    expect(screen).not.toContain('--profile');
  });

  test.runIf(process.platform === 'linux')('on a terminal it asks once, and calls STS through the proxy', async () => {
    const [sts, proxy] = [await startSts(), await startProxy()];
    const { status, screen } = await typeCode(sts, { HTTPS_PROXY: proxy.address });
    expect(status).toBe(0);
    expect(screen.match(/28207999/g)).toHaveLength(1001);
    expect(sts.requests).toMatchObject([{ body: expect.stringContaining('TokenCode=123456') }]);
    expect(proxy.tunnels[0].url).toBe(`localhost:${sts.port}`);
  });
});
