import { readdirSync, readFileSync } from 'node:fs';
import { asObject } from '../../functions/util/json-object.ts';

/** Lists the `cdk-outputs*.json` files in the current folder. */
export function outputsFilesHere(): string[] {
  return readdirSync('.').filter((name) => /^cdk-outputs.*\.json$/.test(name));
}

/**
 * Reads an outputs file that `cdk deploy` wrote, and lists each stack that has an `ApiUrl`. Throws if the file cannot
 * be read.
 */
export function apisIn(outputsFile: string): { stack: string; url: string }[] {
  const stacks: unknown = JSON.parse(readFileSync(outputsFile, 'utf8').trim());
  return Object.entries(asObject(stacks)).flatMap(([stack, outputs]) => {
    const { ApiUrl } = asObject(outputs);
    return typeof ApiUrl === 'string' ? [{ stack, url: ApiUrl }] : [];
  });
}
