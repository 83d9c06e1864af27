import { mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BUCKET, functionEnvironment } from '../../local/settings.ts';
import { COMMAND } from '../support/command.ts';
import { paste, SHELLS, shellBlocks } from '../support/docs.ts';
import { ROOT, temporaryFolder } from '../support/folders.ts';
import { startLocalStack } from '../support/local-stack.ts';
import { pythonTool } from '../support/python.ts';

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

describe.each(Object.entries(SHELLS))('in %s', (_, shell) => {
  test.each([
    ['docs/api.md', /openapi/, 4],
    ['docs/cli.md', /--deployed/, 3],
    ['docs/events.md', /cdk-outputs|put-events|DEAD_LETTER_URL"/, 3],
  ])('%s', async (page, needsMore, answers) => {
    const cwd = newFolder();
    const env = {
      ...functionEnvironment(emulator.endpoint, BUCKET),
      HOME: cwd,
      PATH: [pythonTool(''), process.env.PATH].join(delimiter),
      LOCAL_AWS_PORT: new URL(emulator.endpoint).port,
      npm_config_offline: 'true',
    };
    const blocks = shellBlocks(page).filter((block) => !needsMore.test(block));
    const { status, stdout, stderr } = await paste(shell, blocks, { apiUrl, awsUrl: emulator.endpoint }, { cwd, env });
    expect([status, stdout.match(/28207999/g)?.length], stderr).toEqual([0, answers]);
  });
});
