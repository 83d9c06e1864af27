import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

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
