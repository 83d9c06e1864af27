import { cpus } from 'node:os';
import { FLAGS } from './c-programs.ts';
import { benchCold } from './cold.ts';
import { benchCommand } from './command.ts';
import { benchFlood } from './flood.ts';
import { benchMemory } from './memory.ts';
import { benchMessages } from './messages.ts';
import { benchReading } from './reading.ts';
import { benchUploads } from './uploads.ts';
import { benchWarm } from './warm.ts';

// `npm run bench` runs every part, and `npm run bench -- warm cold` those named.

const PARTS: [name: string, title: string, run: () => Promise<void>][] = [
  ['cold', 'Cold start', benchCold],
  ['warm', 'Warm handler, time a puzzle', benchWarm],
  ['command', 'The CLI', benchCommand],
  ['memory', 'Peak memory', benchMemory],
  ['uploads', 'Large uploads, at 512 MB', benchUploads],
  ['flood', 'Thirty ordinary tables at once', benchFlood],
  ['messages', 'Small messages, on one instance', benchMessages],
  ['reading', 'Useless bodies of 6 MB', benchReading],
];

const asked = process.argv.slice(2);
const unknown = asked.find((word) => !PARTS.some(([name]) => name === word));
if (unknown) throw new Error(`There is no part ${unknown}; the parts are ${PARTS.map(([name]) => name).join(', ')}.`);

// The handler's log lines are still built, but not printed.
console.info = (): void => {};
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const [name, flags] of Object.entries(FLAGS)) console.log(`${name}.c is built with cc ${flags.join(' ')}`);
for (const [name, title, run] of PARTS) {
  if (asked.length > 0 && !asked.includes(name)) continue;
  console.log(`\n${title}`);
  await run();
}
