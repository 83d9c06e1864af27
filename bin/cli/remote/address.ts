import { readFileSync } from 'node:fs';
import { asObject } from '../../../functions/util/json-object.ts';
import { printable, quote } from '../../../functions/util/text.ts';
import { Failure } from '../failure.ts';

const OUTPUTS_FILE = 'cdk-outputs.json';
const DEPLOY_OR_NAME = 'Run this in the folder of `npx cdk deploy`, which writes it, or name the API with --url.';

/** The address of `/solve` on the API that is named, or else on the deployed one. */
export function solveUrl(api: string = deployedUrl()): URL {
  const url = URL.canParse(api) ? new URL(api) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.username) {
    throw new Failure(`${quote(api)} is no address of an API`, 'Give one such as http://127.0.0.1:3000.');
  }
  url.pathname = url.pathname.replace(/(?:\/solve)?\/?$/, '/solve');
  return url;
}

export function isLoopback({ hostname }: URL): boolean {
  return /^(?:127(?:\.\d+){3}|\[::1\]|(?:.+\.)?localhost)$/.test(hostname);
}

function deployedUrl(): string {
  let stacks: unknown;
  try {
    stacks = JSON.parse(readFileSync(OUTPUTS_FILE, 'utf8').trim());
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause =
      code === 'ENOENT' ? `there is no ${OUTPUTS_FILE} here` : `cannot read ${OUTPUTS_FILE}: ${printable(message)}`;
    throw new Failure(cause, DEPLOY_OR_NAME);
  }
  const urls = Object.values(asObject(stacks)).flatMap((outputs) => {
    const { ApiUrl } = asObject(outputs);
    return typeof ApiUrl === 'string' ? [ApiUrl] : [];
  });
  const [url, another] = urls;
  if (url === undefined) throw new Failure(`${OUTPUTS_FILE} holds no ApiUrl`, DEPLOY_OR_NAME);
  if (another === undefined) return url;
  throw new Failure(`${OUTPUTS_FILE} holds several APIs: ${printable(urls.join(', '))}`, 'Choose one with --url.');
}
