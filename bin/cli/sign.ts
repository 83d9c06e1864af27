import { defaultProvider } from '@aws-sdk/credential-provider-node';
import { Sha256 } from '@smithy/core/checksum';
import { loadConfig, NODE_REGION_CONFIG_FILE_OPTIONS } from '@smithy/core/config';
import { SignatureV4 } from '@smithy/signature-v4';
import { printable } from '../../functions/util/text.ts';
import { isLoopback } from './address.ts';
import { Failure } from './failure.ts';

export type Headers = Record<string, string>;
export type Signer = (headers: Headers, body: string) => Promise<Headers>;

const REGION_IN_HOST = /\.execute-api\.([a-z]+(?:-[a-z]+)+-\d+)\./;
const OR_UNSIGNED = 'For a public or local API, pass --no-sign-request.';

/** Signs POSTs to `url` with SigV4, from the SDK's usual chain of credentials. */
export async function signerFor(url: URL): Promise<Signer> {
  if (url.protocol === 'http:' && !isLoopback(url)) {
    throw new Failure(
      `a signed call to ${url.host} over plain HTTP could be read and replayed`,
      `Use https. ${OR_UNSIGNED}`,
    );
  }
  const region = REGION_IN_HOST.exec(url.hostname)?.[1] ?? (await configuredRegion());
  const provider = defaultProvider();
  const credentials = (): ReturnType<typeof provider> =>
    provider({ callerClientConfig: { region: async () => region ?? 'us-east-1' } }).catch(({ message }: Error) => {
      const cure = `Set AWS_PROFILE, or run \`aws configure\` or \`aws sso login\`. ${OR_UNSIGNED}`;
      throw new Failure(`there are no AWS credentials to sign with (${printable(message.replace(/\s+/g, ' '))})`, cure);
    });
  await credentials();
  if (!region) throw new Failure(`${url.host} names no region to sign for`, `Set AWS_REGION. ${OR_UNSIGNED}`);

  const signer = new SignatureV4({ service: 'execute-api', region, credentials, sha256: Sha256 });
  const { protocol, hostname, host, pathname: path } = url;
  return async (headers, body) =>
    (await signer.sign({ method: 'POST', protocol, hostname, path, headers: { ...headers, host }, body })).headers;
}

/** As the AWS CLI finds it. */
function configuredRegion(): Promise<string | undefined> {
  return loadConfig<string | undefined>(
    {
      environmentVariableSelector: (env) => env.AWS_REGION || env.AWS_DEFAULT_REGION || undefined,
      configFileSelector: (profile) => profile.region,
      default: undefined,
    },
    NODE_REGION_CONFIG_FILE_OPTIONS,
  )();
}
