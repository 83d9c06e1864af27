import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { FIRST, FIRST_RESULT } from '../support/cases.ts';
import { s3BusEvent, sqsEvent } from '../support/events.ts';
import { copyOfBundle } from '../support/folders.ts';
import { failWith, shareRig } from '../support/rig.ts';

// These cases go through the real SDK. test/run/races.test.ts tries the same rules in many more orders.

const rig = await shareRig(copyOfBundle());
const KEY = 'inputs/file';
const [OLDER, NEWEST] = ['1 1 1', '9 10 86'];
let uploads = 0;

/** Returns a function that delivers the upload's event, and says whether it was acknowledged. */
async function upload(content) {
  const { ETag } = await rig.bucket.put(KEY, content);
  const details = { etag: ETag.replaceAll('"', ''), sequencer: String(++uploads).padStart(8, '0') };
  const deliver = async () => (await rig.failedMessages(sqsEvent({ id: s3BusEvent(KEY, details) }))).length === 0;
  return Object.assign(deliver, { etag: ETag });
}

async function answered(content) {
  const deliver = await upload(content);
  expect(await deliver()).toBe(true);
  return deliver;
}

/** Lets `act` handle the first call that passes `isIt`, and lets all others through. */
function once(isIt, act) {
  rig.intercept = (request, response, pass) => {
    if (!isIt(request)) return pass();
    rig.intercept = (_request, _response, pass) => pass();
    act(request, response, pass);
  };
}

/** Keeps back the next write over `file`. `then` gets its connection. Resolves to a function that lets it land. */
function keepBack(file, then = () => {}) {
  const { promise, resolve } = Promise.withResolvers();
  once(
    ({ url, headers }) => url.includes(file) && headers['if-match'],
    async (request, response, pass) => {
      const body = await buffer(request);
      then(response);
      resolve(() => pass(body));
    },
  );
  return promise;
}

async function expectNewest({ etag }) {
  expect(await rig.bucket.answer('file')).toEqual({ runId: 'file', upload: { etag }, ...FIRST_RESULT });
  expect(await rig.bucket.table('file')).toBe('W,H,seed,answer\n9,10,86,28207999\n');
  expect(await rig.bucket.log('file')).toMatchObject({ status: 'solved', input: NEWEST, upload: { etag } });
}

test('a new upload takes five calls, and its event again rewrites nothing', async () => {
  const calls = rig.recordCalls();
  const deliver = await answered(NEWEST);
  const writes = ['log.json', 'answer.csv', 'answer.json'].map((name) => `PUT ${name} 200`);
  expect(calls.splice(0)).toEqual(['GET file 200', ...writes, 'HEAD file 200']);
  expect([await deliver(), calls.filter((call) => writes.includes(call))]).toEqual([true, []]);
  await expectNewest(deliver);
});

test.each(['log.json', 'answer.csv', 'answer.json'])('an abandoned write of %s that lands last fails', async (file) => {
  await answered('2 2 2');
  const keptBack = keepBack(file, (response) => response.destroy());
  const older = await upload(OLDER);
  await older();
  const newest = await answered(NEWEST);
  expect((await (await keptBack)())[0].statusCode).toBe(412);
  await expectNewest(newest);
});

test('after A, B and A again, a late write for B is mended when its event comes again', async () => {
  await answered(NEWEST);
  const keptBack = keepBack('answer.csv', (response) => response.destroy());
  const older = await upload(OLDER);
  expect(await older()).toBe(false);
  const newest = await answered(NEWEST);
  expect((await (await keptBack)())[0].statusCode).toBe(200);
  expect(await older()).toBe(true);
  await expectNewest(newest);
});

test.each(['inputs/', 'log.json', 'answer.json'])('one 403 on a HEAD of %s leaves no old answer', async (key) => {
  await answered(OLDER);
  once(
    ({ method, url }) => method === 'HEAD' && url.includes(key),
    (_request, response) => failWith(response, 403),
  );
  await expectNewest(await answered(NEWEST));
});

test.each([
  [409, 'ConditionalRequestConflict'],
  [404, 'NoSuchKey'],
])('a write that gets a %i is tried again, and is never taken for done', async (status, code) => {
  await answered(OLDER);
  const newest = await upload(NEWEST);
  const isReplacing = ({ url, headers }) => url.includes('answer.json') && headers['if-match'];
  rig.intercept = (request, response, pass) => (isReplacing(request) ? failWith(response, status, code) : pass());
  expect(await newest()).toBe(false);
  once(isReplacing, (_request, response) => failWith(response, status, code));
  expect(await newest()).toBe(true);
  await expectNewest(newest);
});

test('an older run that is still writing leaves the answer to a newer upload, which was then deleted', async () => {
  await answered('2 2 2');
  const keptBack = keepBack('answer.json');
  const olderRun = (await upload(OLDER))();
  const land = await keptBack;
  const newest = await answered(NEWEST);
  await rig.bucket.delete(KEY);
  await land();
  await olderRun;
  await expectNewest(newest);
});

test('an upload that says "store": false stores nothing, and leaves no older answer', async () => {
  const unstored = JSON.stringify({ ...FIRST, note: 'private', store: false });
  await answered(unstored);
  expect(await rig.bucket.keys()).toEqual([KEY]);
  await answered(OLDER);
  const { etag } = await answered(unstored);
  const detail = expect.stringContaining('"store": false');
  expect(await rig.bucket.answer('file')).toMatchObject({ status: 400, detail, upload: { etag } });
  expect(await rig.bucket.table('file')).toMatch(/^error\n/);
  expect(await rig.bucket.log('file')).toMatchObject({ status: 'refused', input: '' });
});

test("a deleted upload's event is acknowledged only if it, or a newer one, was answered", async () => {
  const [refused, first] = [await upload('x'), await answered(NEWEST)];
  const unanswered = await upload(OLDER);
  await rig.bucket.delete(KEY);
  expect([await refused(), await first(), await unanswered()]).toEqual([true, true, false]);
  await expectNewest(first);
});

test('an upload that is deleted during its run is still answered', async () => {
  once(
    ({ method }) => method === 'PUT',
    (_request, _response, pass) => rig.bucket.delete(KEY).then(() => pass()),
  );
  await expectNewest(await answered(NEWEST));
});

test('an event with no sequencer leaves none in the label', async () => {
  await rig.bucket.put(KEY, NEWEST);
  await rig.invoke(s3BusEvent(KEY));
  expect(Object.keys(await rig.bucket.metadata('runs/file/answer.json')).sort()).toEqual([
    'digest',
    'origin',
    'status',
  ]);
});

test('a run that cannot take its last look at the upload fails', async () => {
  const deliver = await upload(NEWEST);
  rig.intercept = ({ method }, response, pass) => (method === 'HEAD' ? failWith(response) : pass());
  expect(await deliver()).toBe(false);
});

test('an upload has had its last look before the next is read', async () => {
  for (const name of ['a', 'b']) await rig.bucket.put(`inputs/${name}`, NEWEST);
  const calls = rig.recordCalls();
  await rig.invoke(sqsEvent({ a: s3BusEvent('inputs/a'), b: s3BusEvent('inputs/b') }));
  expect(calls.filter((call) => !call.startsWith('PUT'))).toEqual([
    'GET a 200',
    'HEAD a 200',
    'GET b 200',
    'HEAD b 200',
  ]);
});

test('an upload that keeps changing fails, to be tried again', async () => {
  const deliver = await upload(OLDER);
  rig.intercept = async ({ method, url }, _response, pass) => {
    if (method === 'HEAD' && url.includes(KEY)) await rig.bucket.put(KEY, `9 10 ${uploads++}`);
    pass();
  };
  expect(await deliver()).toBe(false);
});
