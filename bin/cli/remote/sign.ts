import { Sha256 } from '@smithy/core/checksum';
import { SignatureV4 } from '@smithy/signature-v4';
import { Failure } from '../failure.ts';
import type { Options } from '../options.ts';
import { isLoopback } from './address.ts';
import { credentialsFor, OR_UNSIGNED } from './credentials.ts';
import type { AgentFor } from './network.ts';
import type { Call } from './post.ts';
import type { AwsSettings } from './settings.ts';

/** Returns the call with a signature added. `clockOffset` is the number of milliseconds to add to this machine's time. */
type Signer = (call: Call, clockOffset: number) => Promise<Call>;

const REGION_IN_HOST = /\.execute-api\.([a-z]+(?:-[a-z]+)+-\d+)\./;

/** Signs POSTs to the API at this address with SigV4. */
export async function signerFor(
  address: URL,
  options: Options,
  settings: AwsSettings,
  agentFor: AgentFor,
): Promise<Signer> {
  const { protocol, hostname, host } = address;
  if (protocol === 'http:' && !isLoopback(address))
    throw new Failure(
      `a signed call to ${host} over plain HTTP could be read and replayed`,
      `Use https. ${OR_UNSIGNED}`,
    );
  const region = options.region ?? REGION_IN_HOST.exec(hostname)?.[1] ?? settings.region;
  const credentials = credentialsFor(options, region ?? 'us-east-1', agentFor);
  // Fetch the credentials now, so that their absence is reported before a missing region is.
  await credentials();
  if (!region)
    throw new Failure(`${host} names no region to sign for`, `Pass --region, or set AWS_REGION. ${OR_UNSIGNED}`);

  const signer = new SignatureV4({ service: 'execute-api', region, credentials, sha256: Sha256 });
  return async ({ url, headers, body }, clockOffset) => {
    const target = { protocol, hostname, path: url.pathname, query: Object.fromEntries(url.searchParams) };
    const request = { method: 'POST', ...target, headers: { ...headers, host }, body };
    const signed = await signer.sign(request, { signingDate: new Date(Date.now() + clockOffset) });
    return { url, headers: signed.headers, body };
  };
}
