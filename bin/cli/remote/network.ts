import { readFileSync } from 'node:fs';
import { type ClientRequest, globalAgent } from 'node:http';
import { Agent } from 'node:https';
import type { Socket } from 'node:net';
import { NodeHttpHandler } from '@smithy/node-http-handler';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { printable } from '../../../functions/util/text.ts';
import { Failure } from '../failure.ts';

/** The SDK tries a call again if its connection is silent for this long. */
const LONGEST_SILENCE_MS = 35_000;

/** Matches a proxy's address, but not one whose password is cut short by an unescaped #, / or ? before the @. */
const PROXY_ADDRESS = /^https?:\/\/[^/?#]+(?:[/?#][^@]*)?$/i;

/** Returns the agent for an HTTPS call to `url`. Aborting `signal` ends the wait for a proxy that does not answer. */
export type AgentFor = (url: URL, signal?: AbortSignal) => Agent;

/**
 * Node 24 hangs up on a connected socket that has unread bytes when a request gets it. A nearby server may have begun
 * its TLS handshake by then. So a new tunnel counts as still connecting until its request has it, as a direct one does.
 */
class TunnelAgent extends HttpsProxyAgent<string> {
  override async connect(...[request, options]: Parameters<HttpsProxyAgent<string>['connect']>): Promise<Socket> {
    const socket = await super.connect(request, options);
    request.prependOnceListener('socket', () => Object.assign(socket, { connecting: false }));
    return Object.assign(socket, { connecting: true });
  }
}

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
    const agent = new TunnelAgent(proxy, { ca, signal });
    // The `ca` above applies only to the connection to the proxy, so set `ca` for the server too.
    agent.options.ca = ca;
    // If the proxy refuses the connection, name the proxy. Otherwise its status would look like the server's reply.
    return agent.on('proxyConnect', ({ statusCode }: { statusCode: number }, request: ClientRequest) => {
      if (statusCode !== 200) request.destroy(new Error(`the proxy in HTTPS_PROXY answered ${statusCode}`));
    });
  };
}

/** Returns the transport for the SDK's own calls, to S3, STS or SSO, which need the proxy and the CA bundle too. */
export function sdkHandler(agentFor: AgentFor, timeoutSeconds: number): Pick<NodeHttpHandler, 'handle'> {
  return {
    handle(request) {
      const abortSignal = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
      const httpsAgent = agentFor(new URL(`https://${request.hostname}:${request.port ?? 443}`), abortSignal);
      const handler = new NodeHttpHandler({ httpsAgent, httpAgent: globalAgent, socketTimeout: LONGEST_SILENCE_MS });
      return handler.handle(request, { abortSignal });
    },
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
  if (PROXY_ADDRESS.test(address) && URL.canParse(address)) return new URL(address.replace(/%(?![\da-f]{2})/gi, '%25'));
  // The value is not shown, since it may hold a password.
  throw new Failure(
    'HTTPS_PROXY is not the address of an HTTP proxy',
    'Give one such as http://proxy.example.com:3128. In a password, write % as %25, # as %23, / as %2F and ? as %3F.',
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
