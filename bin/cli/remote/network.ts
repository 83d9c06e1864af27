import { readFileSync } from 'node:fs';
import { Agent, type AgentOptions } from 'node:https';
import { checkServerIdentity } from 'node:tls';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { printable } from '../../../functions/util/text.ts';
import { Failure } from '../failure.ts';

/** Returns the agent for an HTTPS call to `url`. Aborting `signal` ends the wait for a proxy that does not answer. */
export type AgentFor = (url: URL, signal?: AbortSignal) => Agent;

/**
 * Creates HTTPS agents that honour HTTPS_PROXY, NO_PROXY and a CA bundle. Proxied calls use `https-proxy-agent`,
 * because Node 20 and 22 have no proxy support built in.
 */
export function httpsAgents(caBundle: string | undefined): AgentFor {
  const ca = caBundle === undefined ? undefined : readCaBundle(caBundle);
  const direct = new Agent({ ca, keepAlive: true });
  return (url, signal) => {
    const proxy = proxyFor(url);
    if (!proxy) return direct;
    const agent = new HttpsProxyAgent(proxy, { ca, signal });
    // The `ca` above applies only to the connection to the proxy, so set `ca` for the server too.
    // Also check the server's certificate against `host` explicitly. If the host is an IP address, the agent does not
    // pass it to Node, which would then check the certificate against the wrong name.
    const host = url.hostname.replace(/^\[|\]$/g, '');
    const server: AgentOptions = {
      ca,
      checkServerIdentity: (_, certificate) => checkServerIdentity(host, certificate),
    };
    agent.options = { ...agent.options, ...server };
    return agent;
  };
}

function proxyFor({ hostname, port }: URL): URL | undefined {
  const setting = process.env.https_proxy || process.env.HTTPS_PROXY;
  // As in the AWS CLI, a domain in NO_PROXY covers its subdomains.
  const labels = /^[\d.]+$/.test(hostname) ? [hostname] : hostname.split('.');
  const domains = labels.map((_, at) => labels.slice(at).join('.'));
  if (!setting || domains.some((domain) => !getProxyForUrl(`https://${domain}:${port || 443}`))) return undefined;
  const address = setting.includes('://') ? setting : `http://${setting}`;
  // As in the AWS CLI, a % that starts no escape stands for itself.
  const proxy = URL.canParse(address) ? new URL(address.replace(/%(?![\da-f]{2})/gi, '%25')) : undefined;
  if (proxy && /^https?:$/.test(proxy.protocol) && hasReadableLogin(proxy)) return proxy;
  // The value is not shown, since it may hold a password.
  throw new Failure(
    'HTTPS_PROXY is not the address of an HTTP proxy',
    'Give one such as http://proxy.example.com:3128. In a password, write % as %25, # as %23, / as %2F and ? as %3F.',
  );
}

/**
 * Whether the proxy's user name and password were parsed whole, and their % escapes can be decoded. An @ after the host
 * shows that an unescaped #, / or ? cut the password short.
 */
function hasReadableLogin({ username, password, pathname, search, hash }: URL): boolean {
  try {
    decodeURIComponent(`${username}:${password}`);
    return !(pathname + search + hash).includes('@');
  } catch {
    return false;
  }
}

function readCaBundle(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const cause = `cannot read the CA bundle: ${printable((error as Error).message)}`;
    throw new Failure(cause, "Check AWS_CA_BUNDLE, or the profile's ca_bundle.");
  }
}
