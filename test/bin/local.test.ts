import { once } from 'node:events';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import { ReceiveMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import { expect, onTestFinished, test } from 'vitest';
import { BUCKET, clientConfig, HOST } from '../../local/settings.ts';
import { openBucket } from '../support/bucket.ts';
import { FIRST_RESULT } from '../support/cases.ts';
import { copyCheckout, ROOT, temporaryFolder } from '../support/folders.ts';
import { startServerProcess } from '../support/server-process.ts';
import { SLOW } from '../support/slow.ts';

const checkout = temporaryFolder();
const start = (env) => startServerProcess([process.execPath, 'bin/local.ts'], ROOT, env);

async function occupyPort() {
  const server = createServer((socket) => socket.destroy()).listen(0, HOST);
  await once(server, 'listening');
  onTestFinished(() => server.close());
  return { server, port: String(server.address().port) };
}

test("it ignores the shell's AWS settings, shows the first example, and Ctrl-C ends it", SLOW, async () => {
  const decoy = await occupyPort();
  let calls = 0;
  decoy.server.on('connection', () => calls++);
  const elsewhere = `http://${HOST}:${decoy.port}`;
  const server = start({ AWS_ENDPOINT_URL_S3: elsewhere, AWS_PROFILE: 'production', AWS_USE_FIPS_ENDPOINT: 'true' });
  const { apiUrl, text } = await server.welcome();
  expect(text).toContain('9 10 86 gives 28207999, stored as s3://');
  expect(calls).toBe(0);
  expect((await server.pressCtrlC()).status).toBe(0);
  const again = start({ PORT: new URL(apiUrl).port });
  expect((await again.welcome()).apiUrl).toBe(apiUrl);
});

test.each(['SIGTERM', 'SIGKILL'])(
  '%s to npm alone, as a supervisor sends it, ends the server too',
  SLOW,
  async (signal) => {
    const server = startServerProcess(['npm', 'start'], ROOT);
    const { apiUrl } = await server.welcome();
    server.kill(signal);
    await expect.poll(() => fetch(apiUrl).catch(() => 'closed')).toBe('closed');
    await server.ended;
  },
);

test('the topic and the dead-letter queue that it names work, and the API port takes invokes', async () => {
  const { apiUrl, awsUrl, text } = await start().welcome();
  const config = clientConfig(awsUrl);
  const TopicArn = /--topic-arn (\S+)/.exec(text)[1];
  const { MessageId } = await new SNSClient(config).send(new PublishCommand({ TopicArn, Message: '9 10 86' }));
  await expect
    .poll(() => openBucket(config, BUCKET).answer(MessageId), { timeout: 60_000 })
    .toMatchObject(FIRST_RESULT);

  const invoke = new InvokeCommand({ FunctionName: 'any', InvocationType: 'Event', Payload: '{"W":0}' });
  await new LambdaClient(clientConfig(apiUrl)).send(invoke);
  const QueueUrl = /receive-message --queue-url (\S+)/.exec(text)[1];
  const { Messages } = await new SQSClient(config).send(new ReceiveMessageCommand({ QueueUrl, WaitTimeSeconds: 20 }));
  expect(Messages).toMatchObject([{ Body: '{"W":0}' }]);
});

test(
  'a change reloads the function, a build error leaves the last good one, and what is stored stays',
  SLOW,
  async () => {
    copyCheckout(checkout, ['bin', 'build', 'functions', 'local', 'package.json']);
    const server = startServerProcess([process.execPath, 'bin/local.ts'], checkout);
    const { apiUrl, awsUrl, text } = await server.welcome();
    const file = join(checkout, 'functions/solver/route.ts');
    const source = readFileSync(file, 'utf8');
    const saveByRenaming = (replacement) => {
      writeFileSync(`${file}~`, source.replace(/return \{ answer: .+, route \}/, replacement));
      renameSync(`${file}~`, file);
    };
    const solve = async () =>
      (await fetch(`${apiUrl}/solve?store=true&format=text`, { method: 'POST', body: '9 10 86' })).text();
    const patience = { timeout: 60_000 };

    saveByRenaming('return { answer: 1, route }');
    await expect.poll(solve, patience).toBe('1\n');
    saveByRenaming('return { answer route }');
    await expect.poll(server.output, patience).toMatch(/route\.ts.*The build failed/s);
    expect(await solve()).toBe('1\n');
    saveByRenaming('return { answer: 2, route }');
    await expect.poll(solve, patience).toBe('2\n');
    const firstRun = await fetch(/stored as (\S+)/.exec(text)[1].replace('s3:/', awsUrl));
    expect(await firstRun.json()).toMatchObject(FIRST_RESULT);
  },
);

test.each(['PORT', 'LOCAL_AWS_PORT'])('a busy or malformed %s gets a clear message', SLOW, async (variable) => {
  const { port } = await occupyPort();
  const output = `Port ${port} is in use. Choose another with ${variable}=<number> npm start\n`;
  expect(await start({ [variable]: port }).ended).toEqual({ status: 1, output });
  expect((await start({ [variable]: 'abc' }).ended).output).toContain(`${variable} is "abc"`);
});

test.each([
  ['--help', 0],
  ['--port=1', 1],
])('%s prints the usage, and starts nothing', async (argument, status) => {
  const { ended } = startServerProcess([process.execPath, 'bin/local.ts', argument], ROOT);
  expect(await ended).toEqual({ status, output: expect.stringContaining('Usage: npm start') });
});
