import { chmodSync, readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { AssetStaging } from 'aws-cdk-lib';
import type { Construct } from 'constructs';

const READABLE_TO_ALL = 0o444;

/**
 * Finds the folder of the function's prebuilt code. It looks the package up by name, because the user may have bundled
 * this module into their app. Node resolves a package's own name too, so this also works in a clone.
 */
export function findFunctionCode(): string {
  for (const folder of [() => import.meta.dirname, () => process.cwd()]) {
    try {
      return join(createRequire(join(folder(), 'app.js')).resolve('erehwon-tolls/package.json'), '../dist/function');
    } catch {
      // Either the package is not installed there, or the app's bundle does not know its own folder.
    }
  }
  throw new Error(
    "the code of erehwon-tolls' function was not found. If your app is bundled, run it where the package is installed, " +
      'or mark the package as external (esbuild --external:erehwon-tolls).',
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
