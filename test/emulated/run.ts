import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { devNull, tmpdir } from 'node:os';
import { join } from 'node:path';
import { HOST, REGION } from '../../local/settings.ts';
import { writeCertificate } from '../support/certificate.ts';
import { pythonTool } from '../support/python.ts';

// Starts ministack on loopback, deploys to it with the real CDK CLI, runs the tests, and stops it.

/** The commit that lifecycle.test.ts deploys first, and then upgrades. */
const PREVIOUS_RELEASE = 'd1d9090';

const root = join(import.meta.dirname, '../..');
const work = mkdtempSync(join(tmpdir(), 'erehwon-'));
const { cert, key } = writeCertificate(work);
const log = join(work, 'ministack.log');
const address = `${HOST}:${await freePort()}`;

/** The whole environment of all that speaks to the emulator: nothing of the shell's but PATH. */
const env = {
  PATH: process.env.PATH,
  HOME: work,
  TMPDIR: work,
  AWS_ACCESS_KEY_ID: 'test',
  AWS_SECRET_ACCESS_KEY: 'test',
  AWS_REGION: REGION,
  AWS_ENDPOINT_URL: `https://${address}`,
  AWS_ENDPOINT_URL_S3: `https://${address}`,
  AWS_CONFIG_FILE: devNull,
  AWS_SHARED_CREDENTIALS_FILE: devNull,
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_CA_BUNDLE: cert,
  NODE_EXTRA_CA_CERTS: cert,
  CDK_DISABLE_CLI_TELEMETRY: 'true',
  CDK_DISABLE_VERSION_CHECK: 'true',
  npm_config_update_notifier: 'false',
  NO_COLOR: process.env.NO_COLOR,
  TARGET: 'emulated',
  OUTPUTS_FILE: join(work, 'cdk-outputs.json'),
  PREVIOUS_FOLDER: join(work, 'previous'),
};

const groups = new Set();
process.on('exit', () => {
  for (const pid of groups) process.kill(-pid, 'SIGKILL');
  rmSync(work, { recursive: true, force: true, maxRetries: 5 });
});
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));

/** In a process group of its own, so that its children end with it. */
function start(command, args, options) {
  const child = spawn(command, args, { cwd: root, env, detached: true, stdio: 'inherit', ...options });
  groups.add(child.pid);
  return once(child, 'exit').then(([status]) => groups.delete(child.pid) && status);
}

async function run(...commandLine) {
  if ((await start(...commandLine)) === 0) return;
  const logTail = readFileSync(log, 'utf8').split('\n').slice(-30).join('\n');
  console.error(`${commandLine.slice(0, 2).flat().join(' ')} failed. The emulator's log ends:\n${logTail}`);
  process.exit(1);
}

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** AUTH makes it enforce IAM. The stack's policies then refuse plain HTTP, hence the certificate. */
function startMinistack() {
  const settings = {
    AUTH: 'true',
    USE_SSL: '1',
    MINISTACK_SSL_CERT: cert,
    MINISTACK_SSL_KEY: key,
    MINISTACK_ACCOUNT_ID: '123456789012',
    GATEWAY_PORT: address.split(':')[1],
    LAMBDA_EXECUTOR: 'local',
    SFTP_ENABLED: '0',
    IOT_MTLS_ENABLED: '0',
  };
  // Its own command would listen on port 443 as well.
  const args = ['ministack.app:app', '--bind', address, '--certfile', cert, '--keyfile', key, '--workers', '0'];
  const output = openSync(log, 'a');
  const options = { cwd: work, env: { ...env, ...settings }, stdio: ['ignore', output, output] };
  run(pythonTool('hypercorn'), [...args, '--keep-alive', '75'], options);
}

startMinistack();
mkdirSync(env.PREVIOUS_FOLDER);
const archive = execFileSync('git', ['archive', PREVIOUS_RELEASE], { cwd: root, maxBuffer: 1e8 });
execFileSync('tar', ['-x'], { cwd: env.PREVIOUS_FOLDER, input: archive });
await run('npm', ['ci', '--silent'], { cwd: env.PREVIOUS_FOLDER, env: process.env });
while (!readFileSync(log, 'utf8').includes('Running on')) await new Promise((wake) => setTimeout(wake, 100));

// As on a hardened machine. The function's code must be readable all the same.
process.umask(0o077);
const quiet = ['--no-notices', '--output', join(work, 'cdk.out')];
await run('cdk', ['bootstrap', ...quiet]);
await run('cdk', [
  'deploy',
  '--require-approval',
  'never',
  '--progress',
  'errors-only',
  '--outputs-file',
  env.OUTPUTS_FILE,
  ...quiet,
]);
await run('vitest', ['run', '--project', 'emulated', '--reporter', 'verbose', ...process.argv.slice(2)]);
process.exit(0);
