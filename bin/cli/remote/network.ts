import { readFileSync } from 'node:fs';
import { Agent } from 'node:https';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { printable } from '../../../functions/util/text.ts';
import { Failure } from '../failure.ts';

/** Gives the agent for an HTTPS call to `url`. `signal` ends a connection to a proxy that does not answer. */
export type AgentFor = (url: URL, signal?: AbortSignal) => Agent;

/** Honours HTTPS_PROXY, NO_PROXY and a CA bundle. Node 20 and 22 have no proxy support of their own. */
export function httpsAgents(caBundle: string | undefined): AgentFor {
  const ca = caBundle === undefined ? undefined : readCaBundle(caBundle);
  const direct = new Agent({ ca, keepAlive: true });
  return (url, signal) => {
    const proxy = proxyFor(url);
    if (!proxy) return direct;
    const agent = new HttpsProxyAgent(proxy, { ca, signal });
    // The constructor's `ca` is for the proxy itself. This one is for the server beyond it.
    agent.options = { ...agent.options, ca };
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
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address);
  // The value is not shown, since it may hold a password.
  throw new Failure(
    'HTTPS_PROXY is not the address of an HTTP proxy',
    'Give one such as http://proxy.example.com:3128.',
  );
}

function readCaBundle(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const cause = `cannot read the CA bundle: ${printable((error as Error).message)}`;
    throw new Failure(cause, "Check AWS_CA_BUNDLE, or the profile's ca_bundle.");
  }
}
