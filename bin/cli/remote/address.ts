import { DEFAULT_STACK_NAME } from '../../../functions/contract/constants.ts';
import { printable, quote } from '../../../functions/util/text.ts';
import { apisIn, outputsFilesHere } from '../cdk-outputs.ts';
import { Failure } from '../failure.ts';
import type { Options } from '../options.ts';
import { say } from '../output.ts';

const DEPLOY_OR_NAME = 'Run this in the folder of `npx cdk deploy`, which writes it, or give --outputs-file or --url.';

/** Returns the address of `/solve`, on the API in `--url` or else on the deployed one. */
export function solveUrl(options: Options): URL {
  const api = options.url ?? deployedUrl(options.outputsFile ?? 'cdk-outputs.json');
  const url = URL.canParse(api) ? new URL(api) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.username) {
    throw new Failure(`${quote(api)} is not the address of an API`, 'Give one such as http://127.0.0.1:3000.');
  }
  url.pathname = url.pathname.replace(/(?:\/solve)?\/?$/, '/solve');
  return url;
}

export function isLoopback({ hostname }: URL): boolean {
  return /^(?:127(?:\.\d+){3}|\[::1\]|(?:.+\.)?localhost)$/.test(hostname);
}

function deployedUrl(outputsFile: string): string {
  const file = printable(outputsFile);
  let apis: ReturnType<typeof apisIn>;
  try {
    apis = apisIn(outputsFile);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== 'ENOENT') throw new Failure(`cannot read ${file}: ${printable(message)}`, DEPLOY_OR_NAME);
    const choices = outputsFilesHere().map((name) => `--outputs-file ${printable(name)}`);
    throw new Failure(
      `there is no ${file} here`,
      choices.length > 0 ? `Pass ${choices.join(' or ')}.` : DEPLOY_OR_NAME,
    );
  }
  const [api, another] = apis;
  if (!api) throw new Failure(`${file} holds no ApiUrl`, DEPLOY_OR_NAME);
  if (another) {
    const list = apis.map(({ stack, url }) => `${stack} at ${url}`).join(', ');
    throw new Failure(`${file} holds several APIs: ${printable(list)}`, 'Choose one with --url.');
  }
  // Name the stack unless it is the default one. Each deploy rewrites the outputs file, so the file may now point to a
  // stack that the user does not expect.
  if (api.stack !== DEFAULT_STACK_NAME) say(`calling the stack ${printable(api.stack)}, from ${file}`);
  return api.url;
}
