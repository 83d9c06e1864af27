import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { writeLicences } from '../../build/licences.ts';
import { BUNDLING } from '../../build/shared.ts';
import { ROOT, temporaryFolder } from '../support/folders.ts';

const folder = temporaryFolder();
const licencesIn = (path) => readFileSync(join(path, 'THIRD-PARTY-LICENSES.txt'), 'utf8');

for (const [name, license, files] of [
  ['plain', 'MIT', { 'license.md': 'The plain text', NOTICE: 'A notice' }],
  ['unused', 'MIT', { LICENSE: 'The unused text' }],
  ['bare', 'MIT', {}],
  ['@scope/full', 'Apache-2.0', { LICENSE: "The scope's text" }],
  ['@scope/bare', 'Apache-2.0', {}],
  ['@scope/other', 'MIT', {}],
]) {
  const all = { ...files, 'package.json': JSON.stringify({ name, license }), 'index.js': 'console.log(1);' };
  mkdirSync(join(folder, 'node_modules', name), { recursive: true });
  for (const [file, text] of Object.entries(all)) writeFileSync(join(folder, 'node_modules', name, file), text);
}

async function licencesOf(...names) {
  const bundle = (name) =>
    build({ ...BUNDLING, stdin: { contents: `import '${name}';`, resolveDir: folder }, write: false });
  writeLicences(folder, await Promise.all(names.map(bundle)));
  return licencesIn(folder);
}

test('each bundled package stands above its text, and no other package is named', async () => {
  expect((await licencesOf('plain', '@scope/full', '@scope/bare')).split(/\n=+\n/).slice(1)).toEqual([
    "@scope/bare\n@scope/full\n\nThe scope's text\n",
    'plain\n\nA notice\n\nThe plain text\n',
  ]);
});

test.each(['bare', '@scope/other'])('%s, whose licence has no text, fails the build', (name) =>
  expect(licencesOf(name, 'plain', '@scope/full')).rejects.toThrow(`${name} is bundled, but has no licence file`),
);

test.each([
  ['valibot', 'LICENSE.md'],
  ['@valibot/to-json-schema', 'LICENSE.md'],
  ['@aws-sdk/client-s3', 'LICENSE'],
])("the function's bundle has the licence of %s", (name, file) => {
  const licences = licencesIn(join(ROOT, 'dist/function'));
  expect(licences.split('\n')).toContain(name);
  expect(licences).toContain(readFileSync(join(ROOT, 'node_modules', name, file), 'utf8').trim());
});
