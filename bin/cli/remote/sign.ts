import { defaultProvider } from '@aws-sdk/credential-provider-node';
import { Sha256 } from '@smithy/core/checksum';
import { NodeHttpHandler } from '@smithy/node-http-handler';
import { SignatureV4 } from '@smithy/signature-v4';
import type { AwsCredentialIdentityProvider } from '@smithy/types';
import { printable } from '../../../functions/util/text.ts';
import { Failure } from '../failure.ts';
import type { ApiOptions } from '../options.ts';
import { isLoopback } from './address.ts';
import { askForMfaCode } from './mfa.ts';
import type { AgentFor } from './network.ts';
import type { AwsSettings } from './settings.ts';

export type Headers = Record<string, string>;
/**
 * Returns the headers with a signature added. `clockOffset` is the number of milliseconds to add to this machine's
 * time.
 */
export type Signer = (headers: Headers, body: string, clockOffset: number) => Promise<Headers>;

const REGION_IN_HOST = /\.execute-api\.([a-z]+(?:-[a-z]+)+-\d+)\./;
/** Matches the errors that STS gives for a wrong or malformed MFA code. */
const ABOUT_MFA_CODE = /MultiFactorAuthentication|tokenCode/i;
const OR_UNSIGNED = 'For a public or local API, pass --no-sign-request.';

/** Signs POSTs to `url` with SigV4, from the SDK's usual chain of credentials. */
export async function signerFor(url: URL, api: ApiOptions, settings: AwsSettings, agentFor: AgentFor): Promise<Signer> {
  if (url.protocol === 'http:' && !isLoopback(url)) {
    throw new Failure(
      `a signed call to ${url.host} over plain HTTP could be read and replayed`,
      `Use https. ${OR_UNSIGNED}`,
    );
  }
  const region = api.region ?? REGION_IN_HOST.exec(url.hostname)?.[1] ?? settings.region;
  const credentials = credentialsFor(api, region ?? 'us-east-1', agentFor);
  // Fetch the credentials now, so that their absence is reported before a missing region is.
  await credentials();
  if (!region)
    throw new Failure(`${url.host} names no region to sign for`, `Pass --region, or set AWS_REGION. ${OR_UNSIGNED}`);

  const signer = new SignatureV4({ service: 'execute-api', region, credentials, sha256: Sha256 });
  const { protocol, hostname, host, pathname: path } = url;
  return async (headers, body, clockOffset) => {
    const request = { method: 'POST', protocol, hostname, path, headers: { ...headers, host }, body };
    return (await signer.sign(request, { signingDate: new Date(Date.now() + clockOffset) })).headers;
  };
}

function credentialsFor(
  { profile, timeoutSeconds }: ApiOptions,
  region: string,
  agentFor: AgentFor,
): AwsCredentialIdentityProvider {
  // The SDK's own calls, to STS or SSO, need the proxy and the CA bundle too.
  const requestHandler: Pick<NodeHttpHandler, 'handle'> = {
    handle(request) {
      const abortSignal = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
      const httpsAgent = agentFor(new URL(`https://${request.hostname}:${request.port ?? 443}`), abortSignal);
      return new NodeHttpHandler({ httpsAgent }).handle(request, { abortSignal });
    },
  };
  // With --profile, the user means to override the keys in the environment. So silence the SDK's warning about that.
  const logger = profile === undefined ? undefined : { debug() {}, info() {}, warn() {}, error() {} };
  const provider = defaultProvider({
    profile,
    logger,
    mfaCodeProvider: askForMfaCode,
    clientConfig: { requestHandler },
  });
  return () =>
    provider({ callerClientConfig: { region: async () => region } }).catch((error: Error) => {
      if (error instanceof Failure) throw error;
      const reason = printable(error.message.replace(/\s+/g, ' '));
      if (ABOUT_MFA_CODE.test(reason)) {
        throw new Failure(
          `the MFA code was refused (${reason})`,
          "Try again with a new code, and check the profile's mfa_serial.",
        );
      }
      const cause = `there are no AWS credentials to sign with (${reason})`;
      throw new Failure(
        cause,
        `Pass --profile, set AWS_PROFILE, or run \`aws login\`, \`aws configure\` or \`aws sso login\`. ${OR_UNSIGNED}`,
      );
    });
}
