import * as fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { serveQueue } from '../../functions/triggers/queue.ts';
import { BUCKET } from '../../local/settings.ts';
import { s3BusEvent, sqsEvent } from '../support/events.ts';
import { forAll } from '../support/property.ts';
import { RacingS3 } from '../support/racing-s3.ts';
import { SLOW } from '../support/slow.ts';

// Runs race through the real code, from the queue's trigger down to the calls to S3.

let s3: RacingS3;
vi.mock('../../functions/storage/s3.ts', () => ({
  closeStaleConnections() {},
  getObject: (...call) => s3.getObject(...call),
  headObject: (...call) => s3.headObject(...call),
  putObject: (...call) => s3.putObject(...call),
}));
vi.stubEnv('BUCKET_NAME', BUCKET);
// A stored refusal is then acknowledged, so that a dead letter always means that something was not stored.
vi.stubEnv('DEAD_LETTER_REFUSALS', 'false');
Object.assign(console, { info() {}, error() {} });
// Each failed run logs its stack, and Vitest is slow to build one.
Error.stackTraceLimit = 0;

const [A, B, C, BAD, WORSE] = ['9 10 1', '9 10 2', '9 10 3', '9 10 x', '9 10 y'];
const UNSTORED = '{"W": 9, "H": 10, "seed": 4, "store": false}';
const KEY = 'inputs/id';
const seed = fc.noBias(fc.integer({ min: 1, max: 2_147_483_646 }));

function send(name, content, runId) {
  const { Records } = sqsEvent({ message: content }, { runId });
  // Each delivery has a request id of its own, as on Lambda.
  const serve = () => serveQueue(Records, { requestId: `r${s3.trace.length}`, deadline: Infinity });
  s3.send(name, async () => (await serve()).batchItemFailures.length === 0);
}

/** Uploads each content in turn, at some later time, and then perhaps deletes the last. */
function upload([content, ...rest], isDeleted) {
  s3.later('sender', () => {
    if (content === undefined) return isDeleted && s3.objects.delete(KEY) && s3.trace.push('deleted');
    const { etag, versionId } = s3.store(KEY, content);
    const sequencer = String(s3.writes.length).padStart(4, '0');
    send(content, s3BusEvent(KEY, { etag: etag.replaceAll('"', ''), 'version-id': versionId, sequencer }));
    upload(rest, isDeleted);
  });
}

/** Which of the contents an object was written for, going by its text alone. */
function contentOf({ key, bytes }) {
  const text = bytes.toString();
  if (text.includes('newest upload says')) return UNSTORED;
  if (key.endsWith('log.json')) return JSON.parse(text).input;
  return `9 10 ${/(?:"seed":|9,10,|seed is \W+)(\w)/.exec(text)[1]}`;
}
const results = () => [...s3.objects.values()].filter(({ key }) => key !== KEY);
const writesOf = (name) => s3.writes.filter(({ key }) => key === `runs/id/${name}`);

async function race(options, begin, check) {
  s3 = new RacingS3(options);
  begin();
  await s3.runToEnd();
  try {
    check();
  } catch (error) {
    throw new Error(`${error.message}\n${s3.trace.join('\n')}`);
  }
}

describe.each([
  [300, {}],
  [10_000, SLOW],
])('in %i interleavings, with crashes and late writes,', (runs, options) => {
  test('one message wins a runId whole, and its answer is written once', options, () => {
    const contents = fc.array(fc.constantFrom(A, B, BAD, WORSE), { minLength: 2, maxLength: 4 });
    return forAll(fc.record({ seed, contents }), runs, ({ seed, contents }) =>
      race(
        { seed },
        () => contents.map((content) => send(content, content, 'id')),
        () => {
          const [winner, ...others] = results().map(contentOf);
          expect(others).toEqual([winner]);
          const isValid = (content) => content === A || content === B;
          expect(isValid(winner)).toBe(contents.some(isValid));
          expect(s3.deadLetters).not.toContain(winner);
          expect(s3.acknowledged.filter((content) => isValid(content) && content !== winner)).toEqual([]);
          // At most one refusal is announced, and then at most one answer.
          const announced = writesOf('answer.json').map((object) => isValid(contentOf(object)));
          expect([[true], [false], [false, true]]).toContainEqual(announced);
        },
      ),
    );
  });

  test('a message and an upload never replace each other', options, () => {
    const cases = fc.record({ seed, message: fc.constantFrom(A, BAD), file: fc.constantFrom(B, WORSE) });
    return forAll(cases, runs, ({ seed, message, file }) =>
      race(
        { seed },
        () => [send(message, message, 'id'), upload([file])],
        () => {
          const written = s3.writes.filter(({ key }) => key !== KEY).map(contentOf);
          expect([Array(2).fill(message), Array(3).fill(file)]).toContainEqual(written);
          expect([s3.acknowledged, s3.deadLetters]).toEqual([[written[0]], [written[0] === file ? message : file]]);
        },
      ),
    );
  });

  /** Unless a dead letter says otherwise, the result is the last upload's. Only a deletion may cause a dead letter. */
  function expectNewest(contents, isDeleted) {
    if (isDeleted && s3.deadLetters.length > 0) return;
    const last = contents.at(-1);
    const found = results().map(contentOf);
    if (last === UNSTORED && !s3.objects.has('runs/id/answer.json')) return;
    expect(found).toEqual([last, last, last]);
    const { etag, versionId } = s3.writes.findLast(({ key }) => key === KEY);
    for (const name of ['log.json', 'answer.json'])
      expect(JSON.parse(writesOf(name).at(-1).bytes).upload).toEqual({ etag, versionId });
    expect(s3.deadLetters).toEqual([]);
  }

  test('the newest of different uploads wins, however late a write lands', options, () => {
    const contents = fc.uniqueArray(fc.constantFrom(A, B, C, BAD, UNSTORED), { minLength: 2, maxLength: 3 });
    const cases = fc.record({ seed, contents, isVersioned: fc.boolean(), isDeleted: fc.boolean() });
    return forAll(cases, runs, ({ contents, isDeleted, ...options }) => {
      // An upload that stores nothing leaves no trace for an older run, if it is deleted or S3 keeps denying it.
      const leavesTrace = contents.at(-1) !== UNSTORED;
      const deletes = isDeleted && leavesTrace;
      return race(
        { ...options, maxDenials: leavesTrace ? undefined : 1 },
        () => upload(contents, deletes),
        () => {
          expectNewest(contents, deletes);
          // Nor is an older answer ever seen in between.
          const order = writesOf('answer.json').map((object) => contents.indexOf(contentOf(object)));
          expect(order).toEqual(order.toSorted());
        },
      );
    });
  });

  test('so does the last of A, B and A again, if late writes land before the next delivery', options, () => {
    const contents = fc.constantFrom([A, B, A], [A, BAD, A], [BAD, A, BAD], [A, A, B, A]);
    const cases = fc.record({ seed, contents, isVersioned: fc.boolean(), isDeleted: fc.boolean() });
    return forAll(cases, runs, ({ contents, isDeleted, ...options }) =>
      race(
        { ...options, landsInTime: true },
        () => upload(contents, isDeleted),
        () => expectNewest(contents, isDeleted),
      ),
    );
  });
});
