import { chmodSync, existsSync, readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { AssetStaging } from 'aws-cdk-lib';
import type { Construct } from 'constructs';

const READABLE_TO_ALL = 0o444;

/** The folder of the function's prebuilt code. If a user's app is bundled, this module is no longer beside it. */
export function findFunctionCode(): string {
  const installedNear = (folder: string): string =>
    dirname(createRequire(join(folder, 'app.js')).resolve('erehwon-tolls/package.json'));
  const packageFolders = [
    () => join(import.meta.dirname, '..'),
    () => installedNear(import.meta.dirname),
    () => installedNear(process.cwd()),
  ];
  for (const packageFolder of packageFolders) {
    try {
      const code = join(packageFolder(), 'dist/function');
      // The app may have a dist/function of its own.
      if (existsSync(join(code, 'lookup.bin'))) return code;
    } catch {
      // The package is not installed there, or the app's bundle does not know its own folder.
    }
  }
  throw new Error(
    "the code of erehwon-tolls' function was not found. If your app is bundled, run it where the package is installed, " +
      'or mark the package as external (esbuild --external:erehwon-tolls). In a clone, run npm run build.',
  );
}

/**
 * Lambda runs the function as another user, and CDK zips each file with the mode that the umask left it. So this opens up
 * CDK's own copy of the code. The asset's hash ignores modes, so it stays the same.
 */
export function makeCodeReadable(fn: Construct): void {
  const staging = fn.node.findAll().find((child) => child instanceof AssetStaging) as AssetStaging;
  for (const name of readdirSync(staging.absoluteStagedPath)) {
    const path = join(staging.absoluteStagedPath, name);
    const { mode } = statSync(path);
    if ((mode & READABLE_TO_ALL) !== READABLE_TO_ALL) chmodSync(path, mode | READABLE_TO_ALL);
  }
}
