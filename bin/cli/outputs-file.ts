import { readFileSync } from 'node:fs';
import { asObject } from '../../functions/util/json-object.ts';

/** Each stack that has an `ApiUrl`, in a file that `cdk deploy` wrote. It throws if that cannot be read. */
export function apisIn(outputsFile: string): { stack: string; url: string }[] {
  const stacks: unknown = JSON.parse(readFileSync(outputsFile, 'utf8').trim());
  return Object.entries(asObject(stacks)).flatMap(([stack, outputs]) => {
    const { ApiUrl } = asObject(outputs);
    return typeof ApiUrl === 'string' ? [{ stack, url: ApiUrl }] : [];
  });
}
