import { rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { type BuildOptions, type BuildResult, build, type Plugin } from 'esbuild';
import { contentSecurityPolicy } from '../functions/reply/policy.ts';
import { generateLookup } from '../functions/solver/lookup.ts';
import { writeLicences } from './licences.ts';
import { BUNDLING, checkAllReplaced, inlineVersion, precomputedLookup, ROOT, replacing } from './shared.ts';

// This script builds the function's bundle into dist/function, or into the folder that its argument names. That bundle
// is what is tested, run locally and deployed.
// Each plugin below shortens the cold start, by a time that was measured for that plugin alone.

const outdir = process.argv[2] ?? join(ROOT, 'dist/function');
const builds: BuildResult[] = [];

/**
 * Puts the finished Content-Security-Policy in the bundle. The policy holds a hash of the page's styles, and computing
 * that hash at run time would load the crypto module, which takes 5 ms.
 */
const precomputedPolicy = replacing(
  /reply[/\\]policy\.ts$/,
  `export const contentSecurityPolicy = () => ${JSON.stringify(contentSecurityPolicy())};`,
);

/**
 * Makes the SDK read credentials only from the environment, where Lambda puts them. The bundle then needs no SSO or STS
 * client, which saves 16 ms.
 */
const credentialsFromEnvironment = replacing(
  /credential-provider-node[/\\]dist-es[/\\]index\.js$/,
  `export { fromEnv as defaultProvider } from '@aws-sdk/credential-provider-env';`,
);

/**
 * Lets esbuild drop the SDK's schemas for the S3 operations that we do not use, which saves 12 ms. esbuild never drops
 * an object that has a computed key, such as `{ [name]: 1 }`. So this plugin replaces those keys with plain strings.
 */
const dropUnusedSchemas = replacing(/client-s3[/\\]dist-es[/\\]schemas[/\\]schemas_0\.js$/, (source) => {
  const strings = new Map(Array.from(source.matchAll(/^const (\w+) = ("\w+");$/gm), ([, name, text]) => [name, text]));
  return source.replace(/\[(\w+)\](?=:)/g, (computed, name) => strings.get(name) ?? computed);
});

/**
 * Bundles the target of each `import()` as one separate file. With esbuild's own splitting, every cold start would also
 * load shared chunks, which takes 2 ms.
 * The SDK imports its event-stream code that way too. We never load that file, which saves another 6 ms when storage is
 * on.
 */
const separateDynamicImports: Plugin = {
  name: 'separate-dynamic-imports',
  setup(bundler): void {
    bundler.onResolve({ filter: /\.ts$|\/event-streams$/ }, async ({ kind, path, resolveDir }) => {
      if (kind !== 'dynamic-import') return undefined;
      const name = basename(path, '.ts');
      await bundle({ entryPoints: { [name]: path.startsWith('.') ? join(resolveDir, path) : path } });
      return { path: `./${name}.mjs`, external: true };
    });
  },
};

async function bundle(options: BuildOptions): Promise<void> {
  const result = await build({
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
  builds.push(result);
}

await rm(outdir, { recursive: true, force: true });
// The source map costs nothing unless Node is run with --enable-source-maps.
const entry = { entryPoints: { index: 'functions/handler.ts' }, sourcemap: true, sourcesContent: false };
// If the build fails, esbuild has already printed the errors, so just exit.
await bundle(entry).catch(() => process.exit(1));
checkAllReplaced();
await writeFile(join(outdir, 'lookup.bin'), generateLookup());
writeLicences(outdir, builds);
