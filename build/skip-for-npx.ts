import { existsSync } from 'node:fs';

// In a clone, every `npx erehwon` runs the `prepare` script, whose build takes seconds. So `prepare` runs this script
// first, and skips the build if the exit status is 0. The status is 0 under npx, when the CLI is already built.
process.exitCode = process.env.npm_command === 'exec' && existsSync('dist/package/bin/erehwon.js') ? 0 : 1;
