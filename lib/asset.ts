import { chmodSync, existsSync, readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { AssetStaging } from 'aws-cdk-lib';
import type { Construct } from 'constructs';

const READABLE_TO_ALL = 0o444;

/**
 * Finds the folder of the function's prebuilt code, which is normally `../dist/function` from this module. If the user
 * has bundled this module into their app, the folder is looked for in the installed erehwon-tolls package.
 */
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
      // Look for lookup.bin, since the user's app may have a dist/function folder of its own.
      if (existsSync(join(code, 'lookup.bin'))) return code;
    } catch {
      // Try the next place. Either the package is not installed here, or the app's bundle has no `import.meta.dirname`.
    }
  }
  throw new Error(
    "the code of erehwon-tolls' function was not found. If your app is bundled, run it where the package is installed, " +
      'or mark the package as external (esbuild --external:erehwon-tolls). In a clone, run npm run build.',
  );
}

/**
 * Makes the CDK's staged copy of the code readable to all users, because Lambda runs the function as another user. The
 * CDK zips each file with its mode, so a strict umask would otherwise make the code unreadable. Changing the modes does
 * not change the asset's hash.
 */
export function makeCodeReadable(fn: Construct): void {
  const staging = fn.node.findAll().find((child) => child instanceof AssetStaging) as AssetStaging;
  for (const name of readdirSync(staging.absoluteStagedPath)) {
    const path = join(staging.absoluteStagedPath, name);
    const { mode } = statSync(path);
    if ((mode & READABLE_TO_ALL) !== READABLE_TO_ALL) chmodSync(path, mode | READABLE_TO_ALL);
  }
}
