import { gzipSync } from 'node:zlib';
import { MAX_BYTES } from '../functions/contract/limits.ts';
import { listedTolls, loadHandler, post, race, report, type Task } from './measure.ts';

const STARTS = [
  '',
  '9 10 86\n',
  'W,H,seed,note\n9,10,86,',
  'id,W,H,seed\n',
  'id W H seed\n',
  // The reader goes through this one twice, to learn what 1.000 means.
  'id;W;H;seed\na;1.000;1;1.000.000\n',
  'W,H,seed,',
  'seed ',
  '# ',
  '{"W":"',
  '[',
  'W=',
  'a,b,c\n9,10,86\n',
];
const CHARACTERS = [...'\n\r\v ,"#1a[&-\u00a0', '1,', '1 ', '{},', '""', 'a=1&', 'aW=1&'];
const LINES = [
  'a',
  ' ',
  ',',
  ';;;',
  '\u200b',
  '--',
  '"',
  '""',
  '#',
  '#é',
  '#"',
  '#1 1 1',
  '#;1;1;a1',
  '1.000;1;1',
  'W,H,seed',
  // These give warnings, or must be split into words to see if they do.
  '#2,9,',
  '#,1,1,',
  '# a,b,c',
  '# seed H W',
  'aW,aH,aSeed',
  '1,1,1.11e+9,,',
];
const LONG_LINES = [
  `1,1,1,1${','.repeat(19_990)}`,
  `1;1;1;1${';'.repeat(19_990)}`,
  'a '.repeat(3000),
  `W,H,seed${',a'.repeat(3000)}`,
  `aW,aH,aSeed${',aB'.repeat(2000)}`,
  `w h seed\t;|${',"a"'.repeat(1500)}`,
];
const FILLERS = [...CHARACTERS, ...[...LINES, ...LONG_LINES].map((line) => `${line}\n`)];

/** Each start with each filler, as a 6 MB gzip body through the handler, against the most costly useful request. */
export async function benchReading(): Promise<void> {
  const handler = await loadHandler();
  const call =
    (event: object): Task =>
    () =>
    async () => {
      if ((await handler(event)).statusCode >= 500) throw new Error('The handler failed.');
    };
  const shapes = [];
  for (const start of STARTS) {
    for (const filler of FILLERS) {
      const text = start + filler.repeat((MAX_BYTES - start.length) / Buffer.byteLength(filler));
      const task = call(post(gzipSync(text, { level: 1 })));
      const name = `${JSON.stringify(start.slice(0, 20))} + ${JSON.stringify(filler.slice(0, 12))}...`;
      shapes.push({ name, task, ...(await race(1, { ms: task })) });
    }
  }
  const listed = call(post(listedTolls(400_000)));
  for (const { name, task } of shapes.sort((a, b) => b.ms - a.ms).slice(0, 5)) {
    const { shape, tolls } = await race(5, { shape: task, tolls: listed });
    report(name, shape, 'ms', `${(shape / tolls).toFixed(1)} times 400,000 listed tolls (${Math.round(tolls)} ms)`);
  }
  console.log(`  These are the slowest of ${shapes.length} shapes.`);
}
