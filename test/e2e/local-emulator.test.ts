import { setTimeout as sleep } from 'node:timers/promises';
import { ReceiveMessageCommand, SendMessageCommand } from '@aws-sdk/client-sqs';
import { afterAll, expect, test } from 'vitest';
import { startEmulator } from '../../local/emulator.ts';
import { poll } from '../../local/poller.ts';
import { BUCKET } from '../../local/settings.ts';
import { SLOW } from '../support/slow.ts';

const emulator = await startEmulator(0);
afterAll(() => emulator.close());

test('a poller that was stopped during a long poll takes no later message', SLOW, async () => {
  const { sqs, queue } = emulator;
  const stop = new AbortController();
  const polling = poll(emulator, { invoke: async () => ({ payload: '{}' }) }, 0, stop.signal);
  await sleep(200);
  stop.abort();
  await polling;
  await sqs.send(new SendMessageCommand({ QueueUrl: queue.url, MessageBody: 'later' }));
  const { Messages } = await sqs.send(new ReceiveMessageCommand({ QueueUrl: queue.url }));
  expect(Messages).toMatchObject([{ Body: 'later' }]);
});

test.each([
  ['', {}],
  ['9 10 86', { 'content-type': 'application/x-www-form-urlencoded' }],
])('S3 takes the upload %j with the headers %j, as curl sends it', async (text, headers) => {
  const url = `${emulator.endpoint}/${BUCKET}/file`;
  expect((await fetch(url, { method: 'PUT', headers, body: Buffer.from(text) })).status).toBe(200);
  expect(await (await fetch(url)).text()).toBe(text);
});
