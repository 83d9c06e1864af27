import { globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/folders.ts';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const anchorsOf = (page) =>
  Array.from(read(page).matchAll(/^#+ (.+)/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link in the manual leads to a file of the package, and to a heading in it', () => {
  const folders = JSON.parse(read('package.json')).files.flatMap((name) => [name, `${name}/*`]);
  const packed = globSync(['README.md', 'LICENSE', ...folders], { cwd: ROOT });
  const links = globSync(['*.md', 'docs/*.md'], { cwd: ROOT }).flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g), ([, path, anchor]) => ({
      page,
      file: path ? join(dirname(page), path) : page,
      anchor,
    })),
  );
  expect(links.length).toBeGreaterThan(50);
  expect(
    links.filter(({ file, anchor }) => !packed.includes(file) || (anchor && !anchorsOf(file).includes(anchor))),
  ).toEqual([]);
});
