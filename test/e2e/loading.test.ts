import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { BUCKET, functionEnvironment, HOST } from '../../local/settings.ts';
import { FIRST, FIRST_RESULT } from '../support/cases.ts';
import { ROOT, temporaryFolder } from '../support/folders.ts';
import { startInstance } from '../support/instance.ts';

// What the bundle does while it loads, before its first call.

const work = temporaryFolder();

/** A copy of the bundle, and a server that stands for all of AWS and counts its connections. */
async function prepare() {
  const folder = mkdtempSync(join(work, 'function-'));
  cpSync(join(ROOT, 'dist/function'), folder, { recursive: true });
  const aws = { connections: 0 };
  const server = createServer((request, response) => request.resume().on('end', () => response.end()));
  server.on('connection', () => aws.connections++);
  await once(server.listen(0, HOST), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const environment = functionEnvironment(`http://${HOST}:${server.address().port}`, BUCKET);
  return { folder, aws, environment, removeSdk: () => rmSync(join(folder, 's3.mjs')) };
}

test('with storage on, the SDK is loaded before the first call, with no connection and no log line', async () => {
  const { folder, aws, environment, removeSdk } = await prepare();
  const instance = startInstance(folder, environment);
  await instance.loaded;
  expect([aws.connections, instance.output()]).toEqual([0, '']);
  removeSdk();
  expect(await instance.invoke({ ...FIRST, store: true })).toHaveProperty('stored.answer');
  await expect.poll(instance.output).toMatch(/^\{"runId":"id".*\}\n$/);
  expect(aws.connections).toBe(1);
});

test('with storage off, the SDK is never loaded', async () => {
  const { folder, environment, removeSdk } = await prepare();
  removeSdk();
  expect(await startInstance(folder, { ...environment, BUCKET_NAME: '' }).invoke(FIRST)).toMatchObject(FIRST_RESULT);
});

test.each([
  ['no credentials and no region', { AWS_ACCESS_KEY_ID: '', AWS_SECRET_ACCESS_KEY: '', AWS_REGION: '' }],
  ['a setting that the SDK refuses', { AWS_USE_FIPS_ENDPOINT: 'true' }],
])('it loads and answers with %s', async (_, settings) => {
  const { folder, environment } = await prepare();
  expect(await startInstance(folder, { ...environment, ...settings }).invoke(FIRST)).toMatchObject(FIRST_RESULT);
});
