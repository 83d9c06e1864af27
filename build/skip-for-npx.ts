import { existsSync } from 'node:fs';

// In a clone, each `npx erehwon` runs the `prepare` script, and a build takes seconds. Status 0 says that it can be skipped.
process.exitCode = process.env.npm_command === 'exec' && existsSync('dist/package/bin/erehwon.js') ? 0 : 1;
