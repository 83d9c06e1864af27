import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { runCommand } from '../support/command.ts';
import { linkPackage, temporaryFolder } from '../support/folders.ts';

// `--bucket`, for a partner who has the two grants for one folder and nothing else, with IAM enforced.

const cwd = temporaryFolder();
const APP = `import { App, CfnOutput, Stack } from 'aws-cdk-lib';
import { CfnAccessKey, User } from 'aws-cdk-lib/aws-iam';
import { TollSolver } from 'erehwon-tolls';

const stack = new Stack(new App(), 'Partner');
const solver = new TollSolver(stack, 'Solver', { monitoring: false });
const partner = new User(stack, 'Acme');
solver.grantUpload(partner, 'acme/');
solver.grantReadResults(partner, 'acme/');
const key = new CfnAccessKey(stack, 'Key', { userName: partner.userName });
const outputs = { BucketName: solver.bucket.bucketName, KeyId: key.ref, Secret: key.attrSecretAccessKey };
for (const [name, value] of Object.entries(outputs)) new CfnOutput(stack, name, { value });`;
let outputs = {};

beforeAll(async () => {
  linkPackage(cwd);
  writeFileSync(join(cwd, 'app.mjs'), APP);
  const args = ['deploy', '--yes', '--no-notices', '--app', 'node app.mjs', '--outputs-file', 'outputs.json'];
  await promisify(execFile)('cdk', args, { cwd });
  outputs = JSON.parse(readFileSync(join(cwd, 'outputs.json'), 'utf8')).Partner;
  const rows = Array.from({ length: 60_000 }, (_, seed) => `"order\n${seed}";1000;1000;${seed}\n`);
  writeFileSync(join(cwd, 'large.csv'), `id;W;H;seed\n${rows.join('')}`);
});

function asPartner(...args) {
  const env = { ...process.env, AWS_ACCESS_KEY_ID: outputs.KeyId, AWS_SECRET_ACCESS_KEY: outputs.Secret };
  return runCommand(['large.csv', '--timeout', '120', ...args], { cwd, env });
}

test.each(['csv', 'json'])("in the partner's folder, it writes the .%s file of a local run", async (ending) => {
  const { status, stderr } = await asPartner('--bucket', `${outputs.BucketName}/acme/`, '-o', `remote.${ending}`);
  expect(status, stderr).toBe(0);
  await runCommand(['large.csv', '-o', `local.${ending}`], { cwd });
  const [remote, local] = ['remote', 'local'].map((name) => readFileSync(join(cwd, `${name}.${ending}`)));
  expect(remote.equals(local)).toBe(true);
});

test.each(['', '/other/'])('in the folder "%s", it is denied at once', async (folder) => {
  const stderr = expect.stringMatching(/AccessDenied.*--bucket NAME\/FOLDER\//);
  expect(await asPartner('--bucket', outputs.BucketName + folder)).toEqual({ status: 1, stdout: '', stderr });
});
