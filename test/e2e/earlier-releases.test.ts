import { beforeEach, describe, expect, test } from 'vitest';
import { FIRST_RESULT } from '../support/cases.ts';
import EARLIER from '../support/earlier-objects.json' with { type: 'json' };
import { s3Event, sqsEvent } from '../support/events.ts';
import { copyOfBundle } from '../support/folders.ts';
import { shareRig } from '../support/rig.ts';

// Earlier releases stored no metadata. earlier-objects.json has the exact text that two of them stored for three runs.
// exported-types.test.ts checks that it still fits the types.

const rig = await shareRig(copyOfBundle());
const send = (runId, content) => rig.failedMessages(sqsEvent({ id: content }, { runId }));
async function upload(name, content) {
  await rig.bucket.put(`inputs/${name}`, content);
  return rig.failedMessages(sqsEvent({ id: s3Event(`inputs/${name}`) }));
}

describe.each(Object.entries(EARLIER))('of what %s stored,', (_, objects) => {
  const { input } = JSON.parse(objects['runs/solved/log.json']);
  beforeEach(() => Promise.all(Object.entries(objects).map(([key, text]) => rig.bucket.put(key, text))));

  test('only the same request succeeds, and nothing is rewritten', async () => {
    const calls = rig.recordCalls();
    expect(await send('solved', input)).toEqual([]);
    for (const [runId, content] of [
      ['solved', '1 1 1'],
      ['solved', 'x'],
      ['refused', '0 10 86'],
      ['refused', 'x'],
      ['upload', '9 10 86'],
    ])
      expect(await send(runId, content), `${content} as ${runId}`).toEqual(['id']);
    for (const name of ['solved', 'refused']) expect(await upload(name, input)).toEqual(['id']);
    expect(calls.filter((call) => /PUT .* 200/.test(call))).toEqual([]);
  });

  test('a run that stopped halfway is finished, by the same request only', async () => {
    await rig.bucket.delete('runs/solved/answer.json');
    expect([await send('solved', '1 1 1'), await send('solved', input)]).toEqual([['id'], []]);
    expect(await rig.bucket.answer('solved')).toMatchObject(FIRST_RESULT);
  });

  test('a request that only starts the same is another request', async () => {
    const start = `#${' '.repeat(4095)}`;
    const log = { ...JSON.parse(objects['runs/solved/log.json']), input: start, inputTruncated: true };
    await rig.bucket.put('runs/solved/log.json', JSON.stringify(log));
    expect([await send('solved', `${start}\n1 1 1`), await send('solved', `${start}\n9 10 86`)]).toEqual([['id'], []]);
  });

  test('a refusal is mended, and a newer upload wins', async () => {
    expect([await send('refused', '9 10 86'), await upload('upload', '9 10 86')]).toEqual([[], []]);
    for (const runId of ['refused', 'upload']) {
      expect(await rig.bucket.answer(runId)).toMatchObject(FIRST_RESULT);
      expect(await rig.bucket.log(runId)).toMatchObject({ status: 'solved', input: '9 10 86' });
    }
    expect(await rig.bucket.table('upload')).toBe('W,H,seed,answer\n9,10,86,28207999\n');
  });
});
