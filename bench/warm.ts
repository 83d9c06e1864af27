import { toEvent } from '../local/gateway.ts';
import { runC, timesFaster } from './c-programs.ts';
import {
  H,
  listedTolls,
  loadHandler,
  median,
  post,
  puzzleLines,
  race,
  report,
  type Task,
  times,
  W,
} from './measure.ts';

const BATCH = 1000;

/** Through the bundle's handler: decoding, parsing, solving and writing the JSON reply. No puzzle comes twice. */
export async function benchWarm(): Promise<void> {
  const handler = await loadHandler();
  const call = (event: object) => async (): Promise<void> => {
    const { statusCode, body } = await handler(event);
    if (statusCode !== 200) throw new Error(body);
  };
  const asJson = (first: number): string =>
    JSON.stringify(Array.from({ length: BATCH }, (_, at) => ({ W, H, seed: first + at })));

  const sample = puzzleLines(W, H, 100, 2e6);
  const { body } = await handler(post(sample, '?format=text'));
  if (body !== runC('baseline', sample).answers) throw new Error('The handler and baseline.c disagree.');

  const baselineTimes: number[] = [];
  const seeded = await race(101, {
    baseline: (round) => () => baselineTimes.push(runC('baseline', puzzleLines(W, H, 100, round * BATCH)).microseconds),
    json: (round) => call(post(asJson(round * BATCH))),
    text: (round) => call(post(puzzleLines(W, H, BATCH, 1e6 + round * BATCH))),
    huge: (round) => call(post(puzzleLines(1e9, 1e9, BATCH, round * BATCH))),
  });
  const perPuzzle = (ms: number): number => (1000 * ms) / BATCH;
  const speedUp = (ms: number): string => timesFaster(perPuzzle(ms), median(baselineTimes));
  report('baseline.c, 173,838 x 165,316', median(baselineTimes), 'us');
  report('The same size, in JSON batches of 1,000', perPuzzle(seeded.json), 'us', speedUp(seeded.json));
  report('The same size, in text batches of 1,000', perPuzzle(seeded.text), 'us', speedUp(seeded.text));
  report('10^9 x 10^9, in text batches', perPuzzle(seeded.huge), 'us', times(seeded.huge, seeded.text));

  const get: Task = (seed) => call(toEvent({ url: `/solve?W=${W}&H=${H}&seed=${seed}`, headers: {} }, Buffer.of()));
  report('One GET', 1000 * (await race(5001, { get })).get, 'us');

  const [few, many] = [post(listedTolls(40_000)), post(listedTolls(400_000))];
  const listed = await race(21, { few: () => call(few), many: () => call(many) });
  report('40,000 listed tolls', listed.few, 'ms');
  report('400,000 listed tolls', listed.many, 'ms', times(listed.many, listed.few));
}
