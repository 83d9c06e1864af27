import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BuildOptions, OnLoadArgs, OnLoadResult, Plugin } from 'esbuild';
import { VERSION } from '../functions/contract/version.ts';

export const ROOT: string = join(import.meta.dirname, '..');

/** Those that have yet to match a file. */
const unused = new Set<RegExp>();

/** Gives the module whose path matches `filter` other contents, which may be made from its own. */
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

/** Call it after the last bundle. A module that was renamed would otherwise lose its replacement, unseen. */
export function checkAllReplaced(): void {
  if (unused.size > 0) throw new Error(`No bundled file matches ${[...unused].join(' or ')}; correct the pattern.`);
}

/** Otherwise all of package.json would be bundled, and any change to it would redeploy the function. */
export const inlineVersion: Plugin = replacing(/contract[/\\]version\.ts$/, `export const VERSION = '${VERSION}';`);

export const BUNDLING: BuildOptions = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: 'node',
  // The SDK's CommonJS build cannot be shaken, and would call require(), which an ES module lacks.
  mainFields: ['module', 'main'],
  conditions: ['module'],
};
