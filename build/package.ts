import { execFileSync } from 'node:child_process';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';
import { openApiDocument } from '../functions/reply/openapi.ts';
import { BUNDLING, checkAllReplaced, inlineVersion, ROOT } from './shared.ts';

// This script builds the rest of the package: the two entry points with their types, the OpenAPI document and the CLI.

for (const folder of ['dist/package', 'dist/types']) await rm(join(ROOT, folder), { recursive: true, force: true });

// Build only CommonJS. Both `require` and `import` can load it, so an app never gets two copies of a class.
await build({
  ...BUNDLING,
  entryPoints: { construct: 'lib/toll-solver.ts', solver: 'functions/library.ts' },
  // dist/ is at the same depth as lib/, so the construct finds dist/function by the same relative path from both.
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

// The CLI's AWS code is bundled, so that the package has no dependencies. It is split into its own chunk, so that a
// local run does not load it.
await build({
  ...BUNDLING,
  entryPoints: ['bin/erehwon.ts'],
  outdir: 'dist/package/bin',
  splitting: true,
  // Inlines the solver's constants, which saves up to a tenth of a long run.
  minifySyntax: true,
  format: 'esm',
  target: 'node20',
  // The proxy agent's logger is CommonJS, so it needs `require`. The agent's optional Kerberos support is left out.
  banner: { js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);" },
  external: ['kerberos'],
  plugins: [inlineVersion],
});
checkAllReplaced();
