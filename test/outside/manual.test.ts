import { mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { CreateQueueCommand, GetQueueAttributesCommand, SendMessageCommand } from '@aws-sdk/client-sqs';
import { describe, expect, test } from 'vitest';
import { BUCKET, functionEnvironment } from '../../local/settings.ts';
import { COMMAND } from '../support/command.ts';
import { paste, SHELLS, shellBlocks } from '../support/docs.ts';
import { ROOT, temporaryFolder } from '../support/folders.ts';
import { startLocalStack } from '../support/local-stack.ts';
import { pythonTool } from '../support/python.ts';
import { startSignedApi } from '../support/signed-api.ts';

// The manual's local commands, pasted into each shell, with curl and the AWS CLI.

const work = temporaryFolder();
const { apiUrl, emulator } = await startLocalStack();
const { scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

function newFolder() {
  const cwd = mkdtempSync(join(work, 'clone-'));
  mkdirSync(join(cwd, 'node_modules/.bin'), { recursive: true });
  symlinkSync(COMMAND, join(cwd, 'node_modules/.bin/erehwon'));
  symlinkSync(join(ROOT, 'bin'), join(cwd, 'bin'));
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ scripts }));
  return cwd;
}

async function run(shell, blocks) {
  const cwd = newFolder();
  const env = {
    ...functionEnvironment(emulator.endpoint, BUCKET),
    HOME: cwd,
    PATH: [pythonTool(''), process.env.PATH].join(delimiter),
    LOCAL_AWS_PORT: new URL(emulator.endpoint).port,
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
    ['docs/events.md', /cdk-outputs|put-events|DEAD_LETTER_URL"|discard/, 3],
  ])('%s', async (page, needsMore, answers) => {
    const { status, stdout, stderr } = await run(
      shell,
      shellBlocks(page).filter((block) => !needsMore.test(block)),
    );
    expect([status, stdout.match(/28207999/g)?.length], stderr).toEqual([0, answers]);
  });

  test('a dead letter is replayed or discarded, and nothing is sent when there is none', async () => {
    const [setUp, ...others] = shellBlocks('docs/events.md').map((block) => block.replace('seconds 20', 'seconds 1'));
    const [take, replay, discard] = others.filter((block) => block.includes('discard'));
    // Nothing polls this queue, so what is sent to it stays.
    await emulator.sqs.send(new CreateQueueCommand({ QueueName: name }));
    const queue = emulator.queue.url.replace(/[^/]+$/, name);
    const QueueUrl = emulator.deadLetterQueue.url;
    async function counts(letter, block) {
      if (letter) await emulator.sqs.send(new SendMessageCommand({ QueueUrl, MessageBody: letter }));
      const { stdout } = await run(shell, [setUp, `set +e; QUEUE_URL=${queue}\n`, take, block]);
      expect(stdout).toContain(letter ?? 'There is no dead letter');
      return [await messagesIn(queue), await messagesIn(QueueUrl)];
    }
    expect(await counts(undefined, replay)).toEqual([0, 0]);
    expect(await counts('9 10 x', discard)).toEqual([0, 0]);
    expect(await counts('9 10 86', replay)).toEqual([1, 0]);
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
