import { hash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { text } from 'node:stream/consumers';
import { AwsV4Signer } from 'aws4fetch';
import { onTestFinished } from 'vitest';
import { HOST } from '../../local/settings.ts';

/** A server on loopback, for one test. `answer` gets each request with its body read. With `tls` it speaks HTTPS. */
export async function startServer(answer, tls) {
  const requests = [];
  const server = (tls ? createTlsServer : createServer)(tls ?? {}, async (request, response) => {
    requests.push(Object.assign(request, { body: await text(request) }));
    answer(request, response);
  });
  await once(server.listen(0, HOST), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  return { server, requests, port, url: tls ? `https://localhost:${port}` : `http://${HOST}:${port}` };
}

export function sendJson(response, status, body) {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

/** A gateway that passes a call on to `apiUrl` only if aws4fetch, given the same secret, finds the same signature. */
export function startSignedApi(apiUrl, identity, tls) {
  return startServer(async ({ method, url, headers, body }, response) => {
    const names = /SignedHeaders=([^,]+)/.exec(headers.authorization)?.[1].split(';') ?? [];
    const truth = { ...headers, 'x-amz-content-sha256': hash('sha256', body) };
    const signer = new AwsV4Signer({
      ...identity,
      service: 'execute-api',
      method,
      url: `http://${headers.host}${url}`,
      headers: Object.fromEntries(names.map((name) => [name, truth[name]])),
      body,
      datetime: headers['x-amz-date'],
      allHeaders: true,
    });
    if ((await signer.authHeader()) !== headers.authorization) return sendJson(response, 403, { message: 'Forbidden' });
    const reply = await fetch(apiUrl + url.slice(url.lastIndexOf('/')), { method, body });
    response.writeHead(reply.status).end(await reply.text());
  }, tls);
}
