import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { BuildResult } from 'esbuild';
import { ROOT } from './shared.ts';

interface Package {
  readonly name: string;
  /** The licence's name, such as `MIT`. */
  readonly license: string;
  /** The package's licence and notice files, joined. It is empty if the package has none. */
  readonly text: string;
}

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;
const LICENCE_FILE = /^(?:licen[cs]e|notice)/i;

/**
 * Writes THIRD-PARTY-LICENSES.txt into `folder`, with the licence of each package that has code in these builds. The
 * file names no versions, so that an update which leaves the function's code unchanged does not redeploy it.
 */
export function writeLicences(folder: string, builds: readonly BuildResult[]): void {
  const packages = [...new Set(builds.flatMap(packageFolders))].sort().map(readPackage);
  const sections = [...Map.groupBy(packages, (one) => textOf(one, packages))].map(
    ([text, sharing]) => `${'='.repeat(80)}\n${sharing.map(({ name }) => name).join('\n')}\n\n${text}\n`,
  );
  const title = 'erehwon-tolls bundles these packages, under the licences that follow their names.\n';
  writeFileSync(join(folder, 'THIRD-PARTY-LICENSES.txt'), [title, ...sections].join('\n'));
}

function packageFolders({ metafile }: BuildResult): string[] {
  if (!metafile) throw new Error("The licences are found from esbuild's metafile; build with BUNDLING.");
  const sources = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
  return sources.flatMap((source) => PACKAGE_FOLDER.exec(source) ?? []).map((folder) => resolve(ROOT, folder));
}

function readPackage(folder: string): Package {
  const read = (file: string): string => readFileSync(join(folder, file), 'utf8').trim();
  const { name, license } = JSON.parse(read('package.json'));
  const files = readdirSync(folder).filter((file) => LICENCE_FILE.test(file));
  return { name, license, text: files.map(read).join('\n\n') };
}

/**
 * Returns a package's licence text. A few of the AWS SDK's packages are published without one, so they take the text of
 * a package that has the same scope and the same licence.
 */
function textOf({ name, license, text }: Package, packages: readonly Package[]): string {
  const scope = `${name.split('/')[0]}/`;
  const found =
    text || packages.find((other) => other.text && other.license === license && other.name.startsWith(scope))?.text;
  if (!found) throw new Error(`${name} is bundled, but has no licence file.`);
  return found;
}
