import { rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { contentSecurityPolicy } from '../functions/reply/policy.ts';
import { generateLookup } from '../functions/solver/lookup.ts';
import { BUNDLING, checkAllReplaced, inlineVersion, ROOT, replacing } from './shared.ts';

// Writes the folder that is tested, run locally and deployed: dist/function, or the one that is named.
// Each plugin's gain was measured alone. docs/performance.md has the whole cold start.

const outdir = process.argv[2] ?? join(ROOT, 'dist/function');

/** Saves 24 ms: generating the lookup walks two million states. */
const precomputedLookup = replacing(
  /solver[/\\]lookup-bytes\.ts$/,
  `export const lookupBytes = () => process.getBuiltinModule('node:fs').readFileSync(import.meta.dirname + '/lookup.bin');`,
);

/** Saves 5 ms: hashing the styles would load the crypto module. */
const precomputedPolicy = replacing(
  /reply[/\\]policy\.ts$/,
  `export const contentSecurityPolicy = () => ${JSON.stringify(contentSecurityPolicy())};`,
);

/** Saves 16 ms when storing. Lambda puts credentials in the environment, so the SSO and STS clients are not needed. */
const credentialsFromEnvironment = replacing(
  /credential-provider-node[/\\]dist-es[/\\]index\.js$/,
  `export { fromEnv as defaultProvider } from '@aws-sdk/credential-provider-env';`,
);

/**
 * Saves 12 ms when storing. The SDK describes every S3 operation, and esbuild keeps an object with a computed key whether it
 * is used or not. With the keys written out, only our three operations are left.
 */
const dropUnusedSchemas = replacing(/client-s3[/\\]dist-es[/\\]schemas[/\\]schemas_0\.js$/, (source) => {
  const strings = new Map(Array.from(source.matchAll(/^const (\w+) = ("\w+");$/gm), ([, name, text]) => [name, text]));
  return source.replace(/\[(\w+)\](?=:)/g, (computed, name) => strings.get(name) ?? computed);
});

/**
 * Saves 2 ms, and 6 more when storing, since the SDK's event streams then stay unloaded. Each `import()` becomes one whole
 * file, where esbuild's own splitting would make every call load shared chunks.
 */
const separateDynamicImports: Plugin = {
  name: 'file-of-its-own',
  setup(bundler): void {
    bundler.onResolve({ filter: /\.ts$|\/event-streams$/ }, async ({ kind, path, resolveDir }) => {
      if (kind !== 'dynamic-import') return undefined;
      const name = basename(path, '.ts');
      await bundle({ entryPoints: { [name]: path.startsWith('.') ? join(resolveDir, path) : path } });
      return { path: `./${name}.mjs`, external: true };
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
    plugins: [
      precomputedLookup,
      precomputedPolicy,
      inlineVersion,
      credentialsFromEnvironment,
      dropUnusedSchemas,
      separateDynamicImports,
    ],
    ...options,
  });
}

await rm(outdir, { recursive: true, force: true });
// Node reads the source map only with --enable-source-maps. esbuild prints its own errors.
const entry = { entryPoints: { index: 'functions/handler.ts' }, sourcemap: true, sourcesContent: false };
await bundle(entry).catch(() => process.exit(1));
checkAllReplaced();
await writeFile(join(outdir, 'lookup.bin'), generateLookup());
