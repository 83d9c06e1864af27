import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { devNull } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, expect } from 'vitest';
import { HOST } from '../../local/settings.ts';
import { ROOT, temporaryFolder } from './folders.ts';
import { failWith } from './rig.ts';

/** Someone with Node 20 and npm 11, or Node 24 and npm 12, the npm registry and no AWS account, outside this checkout. For one test file. */
export async function startNewUser() {
  const work = temporaryFolder();
  // The CDK CLI asks STS who it is, even to synthesize.
  const noAccount = createServer((_request, response) => failWith(response, 403, 'InvalidClientTokenId'));
  await once(noAccount.listen(0, HOST), 'listening');
  afterAll(() => noAccount.close());

  const outsidePath = process.env.PATH.split(delimiter).filter((folder) => !folder.startsWith(ROOT));
  const nodeFolders = { 20: join(work, 'node20/node_modules/.bin'), 24: dirname(process.execPath) };
  const envOn = (node) => ({
    PATH: [join(work, `node${node}/node_modules/.bin`), nodeFolders[node], ...outsidePath].join(delimiter),
    AWS_ENDPOINT_URL: `http://${HOST}:${noAccount.address().port}`,
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
  });

  async function shell(cwd, command, node = 20) {
    const options = { cwd, env: { ...process.env, ...envOn(node) } };
    const { stdout } = await promisify(execFile)('sh', ['-c', command], options).catch((error) => {
      throw new Error(error.message + error.stdout);
    });
    return stdout;
  }

  /** Writes `files` into the folder `name`, which it makes if need be. */
  function project(name, files = {}) {
    const folder = join(work, name);
    mkdirSync(folder, { recursive: true });
    for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
    return folder;
  }

  await shell(
    project('node20', { 'package.json': '{"allowScripts":{"node":true}}' }),
    'npm install node@20 npm@11',
    24,
  );
  await shell(project('node24', { 'package.json': '{}' }), 'npm install npm@12', 24);
  expect(await shell(work, 'node --version && npm --version', 20)).toMatch(/^v20\..*\n11\./);
  expect(await shell(work, 'node --version && npm --version', 24)).toMatch(/^v24\..*\n12\./);
  return { work, env: envOn(20), nodeFolders, shell, project };
}
