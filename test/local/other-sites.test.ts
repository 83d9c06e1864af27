import { once } from 'node:events';
import { request } from 'node:http';
import { describe, expect, test } from 'vitest';
import { BUCKET } from '../../local/settings.ts';
import { startLocalStack } from '../support/local-stack.ts';

const { apiUrl, emulator } = await startLocalStack();
const INVOKE = '/2015-03-31/functions/solver/invocations';

/** `fetch` would not send a `Host` of our choice. */
async function statusOf(method, url, headers) {
  const body = method === 'POST' || method === 'PUT' ? '"9 10 86"' : undefined;
  const [response] = await once(request(url, { method, headers }).end(body), 'response');
  return response.resume().statusCode;
}

describe.each([
  ['the page', 'GET', apiUrl],
  ['the API', 'POST', `${apiUrl}/solve`],
  ["the API's Invoke", 'POST', apiUrl + INVOKE],
  ['S3', 'GET', `${emulator.endpoint}/${BUCKET}`],
  ["S3's Invoke", 'POST', emulator.endpoint + INVOKE],
])('%s', (_, method, url) => {
  const { origin, port } = new URL(url);

  test.each([
    ['a program', 200, {}],
    ['its own page', 200, { origin }],
    ['its own page as localhost', 200, { host: `localhost:${port}`, origin: `http://localhost:${port}` }],
    ['a forwarded port', 200, { host: 'localhost:8080' }],
    ['another site', 403, { origin: 'https://example.com' }],
    ['a page on another port', 403, { origin: 'http://127.0.0.1:1' }],
    ['a sandboxed page', 403, { origin: 'null' }],
    ['another name', 403, { host: `example.com:${port}` }],
    ['a page under that name', 403, { host: `example.com:${port}`, origin: `http://example.com:${port}` }],
    ['a name that only starts well', 403, { host: `localhost.example.com:${port}` }],
    ['a name that only ends well', 403, { host: `notlocalhost:${port}` }],
  ])('gives %s a %i', async (_, status, headers) => expect(await statusOf(method, url, headers)).toBe(status));
});

test("S3 neither grants another site's preflight nor takes its upload", async () => {
  const url = `${emulator.endpoint}/${BUCKET}/theirs`;
  const headers = { origin: 'https://example.com', 'access-control-request-method': 'PUT' };
  expect([await statusOf('OPTIONS', url, headers), await statusOf('PUT', url, headers)]).toEqual([403, 403]);
  expect(await statusOf('GET', url)).toBe(404);
});

test("a GET, which another site's image sends with no Origin, invokes nothing", async () => {
  expect([await statusOf('GET', apiUrl + INVOKE), await statusOf('GET', emulator.endpoint + INVOKE)]).toEqual([
    404, 404,
  ]);
});

test('S3 takes a bucket in the host name, as the SDK sends it to localhost', async () => {
  const host = `${BUCKET}.localhost:${new URL(emulator.endpoint).port}`;
  expect(await statusOf('PUT', `${emulator.endpoint}/ours`, { host })).toBe(200);
  expect(await statusOf('GET', `${emulator.endpoint}/${BUCKET}/ours`)).toBe(200);
});
