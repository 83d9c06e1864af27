import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BuildOptions, OnLoadArgs, OnLoadResult, Plugin } from 'esbuild';
import { VERSION } from '../functions/contract/version.ts';

export const ROOT: string = join(import.meta.dirname, '..');

/** The filters that were passed to `replacing` and have not yet matched a file. */
const unused = new Set<RegExp>();

/**
 * Returns an esbuild plugin that replaces the source of the module whose path matches `filter`. `contents` is the new
 * source, or a function that makes it from the old one.
 */
export function replacing(filter: RegExp, contents: string | ((source: string) => string)): Plugin {
  unused.add(filter);
  const load = ({ path }: OnLoadArgs): OnLoadResult => {
    unused.delete(filter);
    if (typeof contents === 'string') return { contents };
    const source = readFileSync(path, 'utf8');
    const rewritten = contents(source);
    if (rewritten === source) throw new Error(`Rewriting ${path} changed nothing; correct the pattern.`);
    return { contents: rewritten };
  };
  return { name: filter.source, setup: (bundler) => bundler.onLoad({ filter }, load) };
}

/**
 * Throws if any replacement matched no file, as happens when a module is renamed. Call it after the last bundle is
 * built.
 */
export function checkAllReplaced(): void {
  if (unused.size > 0) throw new Error(`No bundled file matches ${[...unused].join(' or ')}; correct the pattern.`);
}

/**
 * Puts only the version number in the bundle, and not all of package.json. Otherwise any change to package.json would
 * change the bundle, and so redeploy the function.
 */
export const inlineVersion: Plugin = replacing(/contract[/\\]version\.ts$/, `export const VERSION = '${VERSION}';`);

/**
 * Makes the bundle read the solver's lookup (its list of cheap tolls) from lookup.bin, which the build must write beside
 * it. Generating the lookup at run time would walk two million states of the toll generator, which takes 24 ms.
 */
export const precomputedLookup: Plugin = replacing(
  /solver[/\\]lookup-bytes\.ts$/,
  `export const lookupBytes = () => process.getBuiltinModule('node:fs').readFileSync(import.meta.dirname + '/lookup.bin');`,
);

export const BUNDLING: BuildOptions = {
  absWorkingDir: ROOT,
  bundle: true,
  // Lists the bundled files, from which licences.ts finds the packages.
  metafile: true,
  platform: 'node',
  // Prefer the SDK's ES modules. The SDK's CommonJS build cannot be tree-shaken. It also calls `require`, which is not
  // defined in an ES module bundle.
  mainFields: ['module', 'main'],
  conditions: ['module'],
};
