import { execFileSync } from 'node:child_process';
import { globSync } from 'node:fs';
import { expect, test } from 'vitest';
import { shellBlocks } from '../support/docs.ts';
import { ROOT } from '../support/folders.ts';

const blocks = globSync(['README.md', 'docs/*.md'], { cwd: ROOT }).flatMap(shellBlocks);

test('no shell block has a comment, which zsh would pass on as arguments, or a ! that a shell would expand', () => {
  expect(blocks.length).toBeGreaterThan(20);
  expect(blocks.filter((block) => /(?:^|\s)#|!/.test(block))).toEqual([]);
  expect(() => execFileSync('bash', ['-n'], { input: blocks.join('') })).not.toThrow();
});
