import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import {
  CreateQueueCommand,
  GetQueueAttributesCommand,
  ReceiveMessageCommand,
  SendMessageCommand,
} from '@aws-sdk/client-sqs';
import { describe, expect, test } from 'vitest';
import { BUCKET, functionEnvironment } from '../../local/settings.ts';
import { COMMAND } from '../support/command.ts';
import { paste, SHELLS, shellBlocks } from '../support/docs.ts';
import { busEvent, s3BusEvent, snsNotification } from '../support/events.ts';
import { temporaryFolder } from '../support/folders.ts';
import { startLocalStack } from '../support/local-stack.ts';
import { pythonTool } from '../support/python.ts';
import { startSignedApi } from '../support/signed-api.ts';

// The manual's local commands, pasted into each shell, with curl and the AWS CLI.

const work = temporaryFolder();
const { apiUrl, emulator } = await startLocalStack();

function newFolder() {
  const cwd = mkdtempSync(join(work, 'clone-'));
  mkdirSync(join(cwd, 'node_modules/.bin'), { recursive: true });
  symlinkSync(COMMAND, join(cwd, 'node_modules/.bin/erehwon'));
  writeFileSync(join(cwd, 'package.json'), '{}');
  return cwd;
}

async function run(shell, blocks) {
  const cwd = newFolder();
  const env = {
    ...functionEnvironment(emulator.endpoint, BUCKET),
    HOME: cwd,
    PATH: [pythonTool(''), process.env.PATH].join(delimiter),
    npm_config_offline: 'true',
  };
  return paste(shell, blocks, { apiUrl, awsUrl: emulator.endpoint }, { cwd, env });
}

async function messagesIn(QueueUrl) {
  const { Attributes } = await emulator.sqs.send(new GetQueueAttributesCommand({ QueueUrl, AttributeNames: ['All'] }));
  return Number(Attributes.ApproximateNumberOfMessages) + Number(Attributes.ApproximateNumberOfMessagesNotVisible);
}

describe.each(Object.entries(SHELLS))('in %s', (name, shell) => {
  test.each([
    ['docs/api.md', /openapi/, 4],
    ['docs/cli.md', /--deployed/, 3],
  ])('%s', async (page, needsMore, answers) => {
    const { status, stdout, stderr } = await run(
      shell,
      shellBlocks(page).filter((block) => !needsMore.test(block)),
    );
    expect([status, stdout.match(/28207999/g)?.length], stderr).toEqual([0, answers]);
  });

  test('docs/events.md', async () => {
    const blocks = shellBlocks('docs/events.md').filter((block) => !/cdk-outputs|put-events|arn\(\)/.test(block));
    const { status, stdout, stderr } = await run(shell, [...blocks, 'take; discard; echo "sent $id"\n']);
    const [, runId] = /sent (\S+)/.exec(stdout) ?? [];
    const inOrder = ['"status":400', 28207999, '{"order":"A-1","answer":28207999}', 355273684171, 28207999];
    expect(stdout, stderr).toMatch(new RegExp([...inOrder, `runId: ${runId}\n`].join('.*'), 's'));
    expect([status, await messagesIn(emulator.deadLetterQueue.url)]).toEqual([0, 0]);
  });

  test('a dead letter shows its runId, is replayed as it was or discarded, and nothing is sent when there is none', async () => {
    const [setUp, ...others] = shellBlocks('docs/events.md').map((block) => block.replace('seconds 20', 'seconds 1'));
    const functions = others.find((block) => block.includes('discard'));
    // Nothing polls this queue, so what is sent to it stays.
    await emulator.sqs.send(new CreateQueueCommand({ QueueName: name }));
    const queue = emulator.queue.url.replace(/[^/]+$/, name);
    const QueueUrl = emulator.deadLetterQueue.url;
    async function take(command, letter, MessageAttributes) {
      const sent = letter && new SendMessageCommand({ QueueUrl, MessageBody: letter, MessageAttributes });
      const { MessageId } = sent ? await emulator.sqs.send(sent) : {};
      const { stdout } = await run(shell, [setUp, `set +e; QUEUE_URL=${queue}\n`, functions, `take && ${command}\n`]);
      expect([stdout.includes(letter ?? 'There is no dead letter'), await messagesIn(QueueUrl)]).toEqual([true, 0]);
      const receive = { QueueUrl: queue, VisibilityTimeout: 600, MessageAttributeNames: ['All'] };
      const { Messages } = await emulator.sqs.send(new ReceiveMessageCommand(receive));
      return { shown: /^runId: (.*)/m.exec(stdout)?.[1].replace(MessageId, 'its own id'), replayed: Messages?.[0] };
    }
    expect(await take('replay')).toEqual({});
    for (const letter of ['file://package.json', '-1,10,86', `é\r\n${'9 10 86\n'.repeat(20_000)}\n`]) {
      const { shown, replayed } = await take('replay', letter);
      expect([shown, replayed.Body === letter], letter.slice(0, 20)).toEqual(['its own id', true]);
    }
    const MessageAttributes = { runId: { DataType: 'String', StringValue: 'ORD.1' } };
    expect(await take('replay', '9 10 x', MessageAttributes)).toMatchObject({
      shown: 'ORD.1',
      replayed: { MessageAttributes },
    });
    for (const [letter, shown] of [
      [{ id: 'an own key', W: 0 }, 'its own id'],
      [busEvent('event', { W: 0, runId: 'key' }), 'key'],
      [snsNotification('notice', busEvent('event', { W: 0 })), 'event'],
      [snsNotification('notice', '9 10 x', 'attribute'), 'attribute'],
      [s3BusEvent('inputs/a/b.csv'), 'a/b.csv'],
    ])
      expect(await take('discard', JSON.stringify(letter))).toEqual({ shown });
  });

  test('the upload recipe, run again with another file, waits for the new result', async () => {
    const [setUp, ...others] = shellBlocks('docs/events.md');
    const result = /^result\(\).*\n/m.exec(others.join(''))[0];
    const recipe = others.find((block) => block.includes('put-object'));
    const { stdout } = await run(shell, [setUp, result, recipe.replaceAll('A-2', 'B-2'), recipe]);
    expect(stdout.match(/[AB]-2/g)).toEqual(['B-2', 'A-2']);
  });

  test('the curl recipe signs its call, and leaves no credentials in the shell', async () => {
    const identity = { accessKeyId: 'id', secretAccessKey: 'secret', sessionToken: 'token', region: 'eu-west-1' };
    const { port } = await startSignedApi(apiUrl, identity);
    const outputs = JSON.stringify({ Staging: { ApiUrl: `http://a1.execute-api.eu-west-1.localhost:${port}` } });
    // Version 1 of the AWS CLI, which PyPI has, cannot export credentials.
    const setUp = `echo '${outputs}' > cdk-outputs.json
      aws() { echo export AWS_ACCESS_KEY_ID=id AWS_SECRET_ACCESS_KEY=secret AWS_SESSION_TOKEN=token; }\n`;
    const recipe = shellBlocks('docs/deploy.md').find((block) => block.includes('--aws-sigv4'));
    const { stdout, stderr } = await run(shell, [
      setUp,
      recipe,
      'echo "left: $AWS_ACCESS_KEY_ID $AWS_SESSION_TOKEN."\n',
    ]);
    expect(stdout, stderr).toMatch(/28207999.*left: local \./s);
  });
});
