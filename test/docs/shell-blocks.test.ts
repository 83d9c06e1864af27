import { execFileSync } from 'node:child_process';
import { globSync } from 'node:fs';
import { expect, test } from 'vitest';
import { paste, SHELLS, shellBlocks } from '../support/docs.ts';
import { ROOT } from '../support/folders.ts';

const blocks = globSync(['README.md', 'docs/*.md'], { cwd: ROOT }).flatMap(shellBlocks);

test('no shell block has a comment, which zsh would pass on as arguments, or a ! that a shell would expand', () => {
  expect(blocks.length).toBeGreaterThan(20);
  expect(blocks.filter((block) => /(?:^|\s)#|!/.test(block))).toEqual([]);
  expect(() => execFileSync('bash', ['-n'], { input: blocks.join('') })).not.toThrow();
});

test("a pasted block gets the stack's ports, even one that starts like the other's default", async () => {
  const stack = { apiUrl: 'http://127.0.0.1:45669', awsUrl: 'http://127.0.0.1:30001' };
  const { stdout } = await paste(SHELLS.bash, ['echo 127.0.0.1:3000/solve 127.0.0.1:4566/bucket\n'], stack);
  expect(stdout).toBe('127.0.0.1:45669/solve 127.0.0.1:30001/bucket\n');
});
