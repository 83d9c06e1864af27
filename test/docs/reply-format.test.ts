import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCommand } from '../support/command.ts';
import { copyCheckout, temporaryFolder } from '../support/folders.ts';
import { SLOW } from '../support/slow.ts';

const cwd = temporaryFolder();
const ENTRY = `lines: {
  mediaType: 'application/jsonl', extensions: ['.jsonl'], description: 'a row on each line', keepsColumns: true,
  writer: () => ({ each: ({ row, result }) => JSON.stringify([row?.text, result.answer]) }),
},`;

test('as the manual says, one entry in FORMATS is all that the CLI needs for a new format', SLOW, async () => {
  copyCheckout(cwd, ['bin', 'functions', 'package.json']);
  const formats = join(cwd, 'functions/reply/formats.ts');
  writeFileSync(formats, readFileSync(formats, 'utf8').replace('} satisfies', `${ENTRY} $&`));
  writeFileSync(join(cwd, 't.jsonl'), 'id,W,H,seed\na,9,10,86');
  const erehwon = (...args) => runCommand(args, { cwd, command: 'bin/erehwon.ts' });

  const answered = '["a,9,10,86",28207999]';
  expect((await erehwon('--help')).stdout).toMatch(/a row on each line.*csv or json or lines/s);
  expect(await erehwon('t.jsonl', '--format', 'lines', '--keep-columns')).toMatchObject({
    stdout: answered,
    stderr: '',
  });
  expect(await erehwon('t.jsonl', '-o', 't.jsonl')).toMatchObject({ status: 0, stderr: '' });
  expect(readFileSync(join(cwd, 't.jsonl'), 'utf8')).toBe(answered);
});
