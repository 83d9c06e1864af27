import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { jobsIn } from '../../functions/triggers/envelopes.ts';
import { FIRST } from '../support/cases.ts';
import { busEvent, s3BusEvent, s3Event, snsEvent, snsNotification, sqsEvent } from '../support/events.ts';
import { forAll } from '../support/property.ts';

const inQueue = (content) =>
  jobsIn(sqsEvent({ outer: content }), 'request').map(({ runId, trigger, source: { inputForLog, ...source } }) => ({
    runId,
    trigger,
    ...source,
  }));
const refusal = (cause) => expect.objectContaining({ message: expect.stringContaining(cause) });

test.each([
  ['the test event', { Service: 'Amazon S3', Event: 's3:TestEvent' }],
  ['a deletion', s3Event('inputs/a', 'ObjectRemoved:Delete')],
  ['a deletion by EventBridge', s3BusEvent('inputs/a', {}, 'Object Deleted')],
  ['a folder marker', s3Event('inputs/folder/')],
  ['a result', s3Event('runs/a/answer.json')],
  ['a result by EventBridge', snsNotification('id', s3BusEvent('runs/inputs/a/answer.json'))],
])('%s is skipped', (_, event) => expect(inQueue(event)).toEqual([]));

test.each([
  '.DS_Store',
  'a/desktop.ini',
  'a/Desktop.ini',
  'Thumbs.db',
  'job/_SUCCESS',
  'a/._sheet.csv',
  '~$sheet.xlsx',
  'job/.part-00000.csv.crc',
  'job/._SUCCESS.crc',
])('the upload %s is skipped', (name) => {
  expect([inQueue(s3Event(`inputs/${name}`)), inQueue(s3BusEvent(`inputs/${name}`))]).toEqual([[], []]);
});

test.each([
  '.mine.csv',
  '_mine',
  'run_SUCCESS',
  '_SUCCESS.csv',
  '_SUCCESS/a',
  '._old/a.csv',
  'a._b.csv',
  '~mine.csv',
  'mine.crc',
])('the upload %s is answered', (runId) => {
  expect(inQueue(s3Event(`inputs/${runId}`))).toMatchObject([{ runId }]);
});

test('an EventBridge key is used as it is given, and the key of a notification is decoded', () => {
  const keys = [s3BusEvent, s3Event].map((event) => inQueue(event('inputs/a+b%20'))[0].key);
  expect(keys).toEqual(['inputs/a+b%20', 'inputs/a b ']);
});

test("each kind of upload event gives the upload's version, and a sequencer that is safe in a header", () => {
  const notification = s3Event('inputs/a');
  Object.assign(notification.Records[0].s3.object, { eTag: 'e', versionId: 'v', sequencer: '0A' });
  const busEventWith = (sequencer) => s3BusEvent('inputs/a', { etag: 'e', 'version-id': 'v', sequencer });
  expect([notification, busEventWith('0A'), busEventWith('0\nA')].flatMap(inQueue)).toMatchObject(
    ['0A', '0A', undefined].map((sequencer) => ({ version: { etag: 'e', versionId: 'v' }, sequencer })),
  );
});

test('records with no id of their own do not share a key', () => {
  const Records = [...snsEvent(undefined, '1 1 1').Records, ...snsEvent(undefined, '2 2 2').Records];
  expect(inQueue({ Records }).map(({ runId }) => runId)).toEqual(['outer-0', 'outer-1']);
});

test.each([
  ['elsewhere/a', 'is not under inputs/'],
  ['inputs/../a', 'has . or ..'],
  ['inputs/%2e%2e', 'has . or ..'],
  [`inputs/${'é'.repeat(504)}`, 'the limit of 1024 bytes'],
  [undefined, 'names no bucket or no key'],
])('the key %j is refused under the id of its message', (key, cause) => {
  expect(inQueue(s3Event(key))).toMatchObject([{ runId: 'outer', refusal: refusal(cause) }]);
});

test('the longest key that leaves room for its answer is taken', () => {
  const runId = `${'é'.repeat(503)}x`;
  expect(inQueue(s3Event(`inputs/${runId}`))).toMatchObject([{ runId, key: `inputs/${runId}` }]);
});

test('five envelopes are opened, and six are refused', () => {
  const wrap = (count) => (count === 0 ? '9 10 86' : snsNotification(`n${count}`, wrap(count - 1)));
  expect(inQueue(wrap(4))).toEqual([{ runId: 'n1', trigger: 'sns', input: '9 10 86' }]);
  expect(inQueue(wrap(5))).toMatchObject([{ runId: 'n2', refusal: refusal('the limit is 5') }]);
});

test('an envelope past the limit on brackets is left whole, for the parser to refuse', () => {
  const body = `{"detail-type":"Solve Requested","id":"inner","detail":${'['.repeat(500_000)}${']'.repeat(500_000)}}`;
  expect(inQueue(body).map(({ runId, input }) => [runId, input === body])).toEqual([['outer', true]]);
});

test('a damaged envelope never throws, and never yields a runId that leaves runs/', () => {
  const events = [s3Event('inputs/a'), s3BusEvent('inputs/a'), snsEvent('id', FIRST), busEvent('id', FIRST)];
  const junk = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constantFrom('..', 'inputs/..', { toString: 0 }));
  return forAll(
    fc.tuple(fc.constantFrom(...events), fc.integer({ min: 1, max: 12 }), junk),
    2000,
    ([event, at, value]) => {
      let seen = 0;
      const damaged = JSON.stringify(event, (_key, original) => (seen++ === at ? value : original));
      for (const { runId } of inQueue(damaged)) expect(runId).toMatch(/^(?!\.\.?$)[\w.:-]+$/);
    },
  );
});
