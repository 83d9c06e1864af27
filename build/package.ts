import { execFileSync } from 'node:child_process';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';
import { openApiDocument } from '../functions/reply/openapi.ts';
import { generateLookup } from '../functions/solver/lookup.ts';
import { writeLicences } from './licences.ts';
import { BUNDLING, checkAllReplaced, inlineVersion, precomputedLookup, ROOT } from './shared.ts';

// This script builds everything in the npm package except the function's bundle: the construct and the solver library
// with their types, the OpenAPI document and the CLI.

for (const folder of ['dist/package', 'dist/types']) await rm(join(ROOT, folder), { recursive: true, force: true });

// Build only CommonJS. Both `require` and `import` can load it, so an app never gets two copies of a class.
const library = await build({
  ...BUNDLING,
  entryPoints: { construct: 'lib/toll-solver.ts', solver: 'functions/library.ts' },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  define: { 'import.meta.dirname': '__dirname' },
  format: 'cjs',
  target: 'node20',
  external: ['aws-cdk-lib', 'constructs'],
});
execFileSync('tsc -p build/tsconfig.types.json', { cwd: ROOT, shell: true, stdio: 'inherit' });
await writeFile(join(ROOT, 'dist/types/package.json'), '{ "type": "commonjs" }\n');
await writeFile(join(ROOT, 'dist/openapi.json'), `${JSON.stringify(openApiDocument(), null, 2)}\n`);

// Bundle the CLI's libraries, so that the package has no dependencies. Split the code into chunks, so that the CLI loads
// the AWS SDK or the decoders only when it needs them.
const cli = await build({
  ...BUNDLING,
  entryPoints: ['bin/erehwon.ts', 'bin/cli/second-thread.ts'],
  entryNames: '[name]',
  outdir: 'dist/package/bin',
  splitting: true,
  // Inlines the solver's constants, which saves up to a tenth of a long run.
  minifySyntax: true,
  // Less text to parse saves a millisecond at each start.
  minifyWhitespace: true,
  lineLimit: 200,
  format: 'esm',
  target: 'node20',
  // Commander and the proxy agent's logger are CommonJS and call `require`, which an ES module lacks, so define it.
  banner: { js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);" },
  // Leave out the proxy agent's optional Kerberos support.
  external: ['kerberos'],
  plugins: [inlineVersion, precomputedLookup],
});
await writeFile(join(ROOT, 'dist/package/bin/lookup.bin'), generateLookup());
checkAllReplaced();
writeLicences(join(ROOT, 'dist'), [library, cli]);
