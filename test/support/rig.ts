import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { afterAll, beforeEach, expect, inject, onTestFinished } from 'vitest';
import { startEmulator } from '../../local/emulator.ts';
import { LocalFunction } from '../../local/function.ts';
import { BUCKET, clientConfig, functionEnvironment, HOST } from '../../local/settings.ts';
import { openBucket } from './bucket.ts';
import { asDeployed, functionRole, isAllowed, s3Call } from './iam.ts';

export function failWith(response, status = 500, code = 'InternalError') {
  response.writeHead(status, { 'content-type': 'application/xml' }).end(`<Error><Code>${code}</Code></Error>`);
}

/**
 * A bundle and an emulator, for one test. The function reaches S3 through a proxy, where `rig.intercept` sees each
 * request first and may answer it, hold it, or call `pass`. The test fails if the stack's policies would deny one.
 */
export async function startRig(folder, { environment, ...options } = {}, onEnd = onTestFinished) {
  const emulator = await startEmulator(0);
  const calls = new Map();
  const proxy = createServer((request, response) => {
    const { method, headers, url } = request;
    calls.set(method + url, { method, url });
    // With a `body` that was read beforehand, a write lands even if its sender is gone.
    rig.intercept(request, response, (body) => {
      const onward = forward(emulator.endpoint + url, { method, headers }, (answer) => {
        // Without s3:ListBucket, AWS answers 403 for a missing key.
        const status = answer.statusCode === 404 && method !== 'PUT' ? 403 : answer.statusCode;
        answer.pipe(response.writeHead(status, answer.headers));
      }).on('error', () => response.destroy());
      if (body) return once(onward.end(body), 'response');
      request.on('error', () => onward.destroy()).pipe(onward);
    });
  }).listen(0, HOST);
  await once(proxy, 'listening');

  let output = '';
  const variables = { ...functionEnvironment(`http://${HOST}:${proxy.address().port}`, BUCKET), ...environment };
  const fn = new LocalFunction({
    folder,
    environment: variables,
    onLog: (text) => {
      output += text;
    },
    ...options,
  });
  const rig = {
    emulator,
    fn,
    environment: variables,
    bucket: openBucket(clientConfig(emulator.endpoint), BUCKET),
    intercept: (_request, _response, pass) => pass(),
    /** Lets every call through, and returns a growing list of them, such as `PUT log.json 412`. */
    recordCalls() {
      const list = [];
      rig.intercept = ({ method, url }, response, pass) => {
        response.on('finish', () => list.push(`${method} ${/([^/?]+)(?:\?|$)/.exec(url)[1]} ${response.statusCode}`));
        pass();
      };
      return list;
    },
    logText: () => output,
    logLines: () => output.split('\n').flatMap((line) => (line.startsWith('{') ? [JSON.parse(line)] : [])),
    /** The result, or `{ errorType, errorMessage }`. */
    invoke: async (event) => JSON.parse((await fn.invoke(JSON.stringify(event), 'request-id')).payload),
    failedMessages: async (event) => (await rig.invoke(event)).batchItemFailures.map((item) => item.itemIdentifier),
  };
  onEnd(async () => {
    await fn.kill();
    proxy.close().closeAllConnections();
    await emulator.close();
    await expectAllowed(calls.values());
  });
  return rig;
}

/** One rig for a file's tests that need no settings of their own, and read no log. Each finds S3 empty, and working. */
export async function shareRig(folder) {
  const rig = await startRig(folder, {}, afterAll);
  const { intercept } = rig;
  beforeEach(async () => {
    rig.intercept = intercept;
    await Promise.all((await rig.bucket.keys()).map(rig.bucket.delete));
  });
  return rig;
}

/** A simulation takes tens of milliseconds, so each kind of call is simulated once in a test file, for the first run that makes it. */
const allowedKinds = new Set();

async function expectAllowed(requests) {
  const resources = asDeployed(inject('template'));
  for (const call of requests.map(s3Call)) {
    const kind = String(call)
      .replace(/\/runs\/.+\//, '/runs/id/')
      .replace(/\/inputs\/.+/, '/inputs/id');
    if (allowedKinds.has(kind)) continue;
    expect(await isAllowed(resources, functionRole(resources), ...call), `IAM allows ${call.join(' on ')}`).toBe(true);
    allowedKinds.add(kind);
  }
}
