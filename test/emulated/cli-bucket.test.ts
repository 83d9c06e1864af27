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
import { AccountRootPrincipal, Role } from 'aws-cdk-lib/aws-iam';
import { TollSolver } from 'erehwon-tolls';

const stack = new Stack(new App(), 'Partner');
const solver = new TollSolver(stack, 'Solver', { monitoring: false });
const partner = new Role(stack, 'Acme', { assumedBy: new AccountRootPrincipal() });
solver.grantUpload(partner, 'acme/');
solver.grantReadResults(partner, 'acme/');
new CfnOutput(stack, 'BucketName', { value: solver.bucket.bucketName });
new CfnOutput(stack, 'RoleArn', { value: partner.roleArn });`;
let outputs = {};

beforeAll(async () => {
  linkPackage(cwd);
  writeFileSync(join(cwd, 'app.mjs'), APP);
  const args = ['deploy', '--yes', '--no-notices', '--app', 'node app.mjs', '--outputs-file', 'outputs.json'];
  await promisify(execFile)('cdk', args, { cwd });
  outputs = JSON.parse(readFileSync(join(cwd, 'outputs.json'), 'utf8')).Partner;
  writeFileSync(
    join(cwd, 'config'),
    `[profile acme]\nrole_arn = ${outputs.RoleArn}\ncredential_source = Environment\n`,
  );
  const rows = Array.from({ length: 60_000 }, (_, seed) => `"order\n${seed}";1000;1000;${seed}\n`);
  writeFileSync(join(cwd, 'large.csv'), `id;W;H;seed\n${rows.join('')}`);
});

function asPartner(...args) {
  const env = { ...process.env, AWS_CONFIG_FILE: join(cwd, 'config') };
  return runCommand(['large.csv', '--profile', 'acme', '--timeout', '120', ...args], { cwd, env });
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
