import { existsSync } from 'node:fs';

// In a clone, every `npx erehwon` runs the `prepare` script, and a build takes seconds. This script exits with status 0
// if that build can be skipped.
process.exitCode = process.env.npm_command === 'exec' && existsSync('dist/package/bin/erehwon.js') ? 0 : 1;
