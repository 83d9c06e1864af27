import { gzipSync } from 'node:zlib';
import { MAX_BYTES } from '../functions/contract/limits.ts';
import { toEvent } from '../local/gateway.ts';
import { listedTolls, loadHandler, post, race, report, type Task } from './measure.ts';
import { REFUSED_UPLOADS } from './sample-uploads.ts';

const STARTS = [
  '',
  '9 10 86\n',
  'W,H,seed,note\n9,10,86,',
  'id,W,H,seed\n',
  'id W H seed\n',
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
  // These must be split into words, to see if they name the columns.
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
/** Bad rows that are slow to tell from headers, since reading goes on past them. */
const BAD_ROWS = [`x,aW,aSeed${',aB'.repeat(1500)}`, `x,aW,aSeed${',aBaBaBaBaBaBaBaBaBaBaBaBaBs'.repeat(17_000)}`];
const FILLERS = [...CHARACTERS, ...[...LINES, ...LONG_LINES, ...BAD_ROWS].map((line) => `${line}\n`)];
const BOUNDARY = '--bench';

function fill(start: string, filler: string): string {
  return start + filler.repeat((MAX_BYTES - 100 - start.length) / Buffer.byteLength(filler));
}

/** As the web page sends a file. */
function upload(file: Buffer): object {
  const headers = { 'content-type': `multipart/form-data; boundary=${BOUNDARY.slice(2)}` };
  const head = `${BOUNDARY}\r\ncontent-disposition: form-data; name="file"; filename="a.csv"\r\n\r\n`;
  const body = Buffer.concat([Buffer.from(head), file, Buffer.from(`\r\n${BOUNDARY}--\r\n`)]);
  return toEvent({ method: 'POST', url: '/?keepColumns=true', headers }, body);
}

/** Each kind of junk, as an event. Most are 6 MB in a small gzip. */
function* junk(): Generator<[name: string, event: object], void> {
  const compressed = (bytes: Buffer | string): Buffer => gzipSync(bytes, { level: 1 });
  for (const start of STARTS) {
    for (const filler of FILLERS)
      yield [
        `${JSON.stringify(start.slice(0, 20))} + ${JSON.stringify(filler.slice(0, 12))}...`,
        post(compressed(fill(start, filler))),
      ];
  }
  for (const [name, make] of Object.entries(REFUSED_UPLOADS)) {
    yield [name, post(compressed(make()))];
    yield [`Page: ${name}`, upload(compressed(make()))];
  }
}

/** Junk through the handler, at `/solve` and at the web page, against the most costly useful request. */
export async function benchReading(): Promise<void> {
  const handler = await loadHandler();
  const call =
    (event: object): Task =>
    () =>
    async () => {
      if ((await handler(event)).statusCode >= 500) throw new Error('The handler failed.');
    };
  const shapes = [];
  for (const [name, event] of junk()) shapes.push({ name, task: call(event), ...(await race(1, { ms: call(event) })) });
  shapes.sort((a, b) => b.ms - a.ms);
  const isPage = ({ name }: { name: string }): boolean => name.startsWith('Page');
  const listed = call(post(listedTolls(400_000)));
  for (const { name, task } of [
    ...shapes.filter((shape) => !isPage(shape)).slice(0, 5),
    ...shapes.filter(isPage).slice(0, 3),
  ]) {
    const { shape, tolls } = await race(5, { shape: task, tolls: listed });
    report(name, shape, 'ms', `${(shape / tolls).toFixed(1)} times 400,000 listed tolls (${Math.round(tolls)} ms)`);
  }
  console.log(`  These are the slowest of ${shapes.length} shapes, at each of the two routes.`);
}
