import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { replacing } from '../../build/shared.ts';
import { temporaryFolder } from '../support/folders.ts';

const entry = join(temporaryFolder(), 'entry.js');
writeFileSync(entry, 'console.log("old");');

test('a pattern that changes nothing fails the build', async () => {
  const plugins = (pattern) => [replacing(/entry\.js$/, (source) => source.replace(pattern, 'new'))];
  const bundle = (pattern) =>
    build({ entryPoints: [entry], write: false, logLevel: 'silent', plugins: plugins(pattern) });
  expect((await bundle(/old/)).outputFiles[0].text).toContain('"new"');
  await expect(bundle(/absent/)).rejects.toThrow('changed nothing');
});
