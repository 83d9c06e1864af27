import { rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { contentSecurityPolicy } from '../functions/reply/policy.ts';
import { generateTable } from '../functions/solver/table.ts';
import { BUNDLING, checkAllReplaced, ROOT, replacing, versionAlone } from './shared.ts';

// Writes the folder that is tested, run locally and deployed: dist/function, or the one that is named.
// Each plugin's gain was measured alone, on a cold start of 13 ms, or 115 ms when it stores.

const outdir = process.argv[2] ?? join(ROOT, 'dist/function');

/** Saves 24 ms: generating the table walks two million states. */
const readyMadeTable = replacing(
  /solver[/\\]table-bytes\.ts$/,
  `export const tableBytes = () => process.getBuiltinModule('node:fs').readFileSync(import.meta.dirname + '/table.bin');`,
);

/** Saves 5 ms: hashing the styles would load the crypto module. */
const readyMadePolicy = replacing(
  /reply[/\\]policy\.ts$/,
  `export const contentSecurityPolicy = () => ${JSON.stringify(contentSecurityPolicy())};`,
);

/** Saves 16 ms when storing. Lambda puts credentials in the environment, so the SSO and STS clients are not needed. */
const credentialsFromEnvironment = replacing(
  /credential-provider-node[/\\]dist-es[/\\]index\.js$/,
  `export { fromEnv as defaultProvider } from '@aws-sdk/credential-provider-env';`,
);

/** Saves 2 ms. Each `import()` becomes one whole file, where esbuild's own splitting would make every call load shared chunks. */
const fileOfItsOwn: Plugin = {
  name: 'file-of-its-own',
  setup(bundler): void {
    bundler.onResolve({ filter: /\.ts$/ }, async ({ kind, path, resolveDir }) => {
      if (kind !== 'dynamic-import') return undefined;
      await bundle({ entryPoints: [join(resolveDir, path)] });
      return { path: `./${basename(path, '.ts')}.mjs`, external: true };
    });
  },
};

function bundle(options: BuildOptions): Promise<unknown> {
  return build({
    ...BUNDLING,
    outdir,
    outExtension: { '.js': '.mjs' },
    format: 'esm',
    target: 'node24',
    minify: true,
    plugins: [readyMadeTable, readyMadePolicy, versionAlone, credentialsFromEnvironment, fileOfItsOwn],
    ...options,
  });
}

await rm(outdir, { recursive: true, force: true });
// Node reads the source map only with --enable-source-maps. esbuild prints its own errors.
const entry = { entryPoints: { index: 'functions/handler.ts' }, sourcemap: true, sourcesContent: false };
await bundle(entry).catch(() => process.exit(1));
checkAllReplaced();
await writeFile(join(outdir, 'table.bin'), generateTable());
