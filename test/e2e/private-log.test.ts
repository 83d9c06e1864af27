import { expect, test } from 'vitest';
import { FIRST } from '../support/cases.ts';
import { busEvent, httpEvent, s3Event, snsEvent, sqsEvent } from '../support/events.ts';
import { copyOfBundle } from '../support/folders.ts';
import { failWith, startRig } from '../support/rig.ts';

// test/runtime checks what Lambda's own client adds to the log when the handler throws.

const folder = copyOfBundle();
const SECRET = 'ann@example.com';
const TABLE = `W,H,seed\n9,10,86\n9,${SECRET},86`;
const REFUSED = [
  TABLE,
  `W,H,seed,"${SECRET}\n9,10,86`,
  `${SECRET},${SECRET},${SECRET}\n9,10,86`,
  `{"W": ${SECRET}}`,
  `W=9&H=10&seed=86&seed=${SECRET}`,
  ...[{ W: SECRET }, { store: SECRET }, { runId: SECRET }, { keepColumns: SECRET }].map((bad) => ({
    ...FIRST,
    ...bad,
  })),
  { [SECRET]: [FIRST] },
  { xTolls: [SECRET], yTolls: [1] },
  busEvent(SECRET, FIRST),
  busEvent('id', FIRST, SECRET),
  { Records: [{ eventSource: SECRET }] },
  s3Event(`elsewhere/${SECRET}`),
].map((input) => (typeof input === 'string' ? input : JSON.stringify(input)));

test.each([
  ['works', (_request, _response, pass) => pass()],
  ['fails', (_request, response) => failWith(response, 403, 'AccessDenied')],
])('no refusal puts any input in the log, when S3 %s', async (_, intercept) => {
  const rig = Object.assign(await startRig(folder), { intercept });
  for (const [at, input] of REFUSED.entries()) {
    await rig.invoke(httpEvent('POST', '/solve', input));
    await rig.invoke(sqsEvent({ [`m${at}`]: input }));
    await rig.invoke(snsEvent(`n${at}`, input));
  }
  await expect.poll(rig.logLines).toHaveLength(3 * REFUSED.length);
  expect(rig.logLines().filter(({ error }) => !error)).toEqual([]);
  expect(rig.logText()).not.toContain('example');
});

test('a call that is refused for its query is logged too, with none of it', async () => {
  const rig = await startRig(folder);
  for (const query of [`format=${SECRET}`, `seed=${SECRET}`])
    await rig.invoke(httpEvent('GET', `/solve?W=9&H=10&seed=86&runId=a&${query}`));
  await expect
    .poll(rig.logLines)
    .toMatchObject(['format', 'seed'].map((field) => ({ runId: 'a', status: 'refused', field })));
  expect(rig.logText()).not.toContain('example');
});

test('the log has the line, the field and the kind of fault, and the caller gets the cause', async () => {
  const rig = await startRig(folder);
  expect((await rig.invoke(TABLE)).errorMessage).toContain(SECRET);
  const entry = { status: 'refused', location: 'line 3', field: 'H', error: expect.any(String) };
  await expect.poll(rig.logLines).toMatchObject([entry]);
});
