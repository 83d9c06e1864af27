import { globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/folders.ts';

const STAGES = ['values', 'decode', 'split', 'classify', 'table', 'entries', '.'];
const READER = 'functions/request/';

const importsOfReader = globSync('{bench,bin,build,functions,lib,local}/**/*.ts', { cwd: ROOT }).flatMap((file) =>
  Array.from(readFileSync(join(ROOT, file), 'utf8').matchAll(/from '(\.[^']+)'/g), ([, path]) => [
    file,
    join(dirname(file), path),
  ]).filter(([, target]) => target.startsWith(READER)),
);

test('a stage imports only those before it', () => {
  const stageOf = (file) => STAGES.indexOf(dirname(file.slice(READER.length)));
  const inside = importsOfReader.filter(([file]) => file.startsWith(READER));
  expect(inside.length).toBeGreaterThan(50);
  expect(inside.filter(([file, target]) => stageOf(target) > stageOf(file))).toEqual([]);
});

test("the rest of the source imports only the reader's two entries", () => {
  const targets = importsOfReader.filter(([file]) => !file.startsWith(READER)).map(([, target]) => target);
  expect(new Set(targets)).toEqual(new Set([`${READER}index.ts`, `${READER}one-puzzle.ts`]));
});
