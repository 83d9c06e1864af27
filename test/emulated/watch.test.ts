import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { copyCheckout, temporaryFolder } from '../support/folders.ts';
import { startServerProcess } from '../support/server-process.ts';
import { openTarget } from '../support/target.ts';

const cwd = temporaryFolder();

test('cdk watch deploys a change to the source once, and its own build not at all', async () => {
  copyCheckout(cwd, ['bin', 'build', 'functions', 'lib', 'cdk.json', 'package.json']);
  const flags = ['-c', 'stackName=Watched', '--no-notices'];
  expect((await startServerProcess(['cdk', 'deploy', '--yes', ...flags], cwd).ended).status).toBe(0);
  const { call } = await openTarget(join(cwd, 'cdk-outputs.json'));

  const watcher = startServerProcess(['cdk', 'watch', '--hotswap-fallback', '--no-logs', ...flags], cwd);
  const deploys = () => watcher.output().match(/Total time/g)?.length;
  await expect.poll(deploys, { timeout: 90_000 }).toBe(1);
  const file = join(cwd, 'functions/solver/route.ts');
  writeFileSync(file, readFileSync(file, 'utf8').replace(/return \{ answer: [^,]+/, 'return { answer: 1'));
  await expect.poll(deploys, { timeout: 90_000 }).toBe(2);
  expect(await (await call('/solve?W=9&H=10&seed=86')).json()).toMatchObject({ answer: 1 });
  await sleep(1000);
  expect(watcher.output().match(/Detected change to '.*?'/g)).toEqual([
    "Detected change to 'functions/solver/route.ts'",
  ]);
});
