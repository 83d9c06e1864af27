import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { type BuildOptions, build } from 'esbuild';
import { BUCKET_VARIABLE } from '../functions/contract/constants.ts';
import { NEW_ACCOUNT_MB } from '../functions/contract/sizing.ts';
import { functionEnvironment, HOST } from '../local/settings.ts';
import { writeCertificate } from '../test/support/certificate.ts';
import { type Runtime, serveRuntimeApi } from '../test/support/runtime-api.ts';
import { installRuntimeClient } from '../test/support/runtime-tools.ts';
import { BUNDLE_FOLDER, post, race, report, type Task, times, WORK } from './measure.ts';
import { Throttle } from './throttle.ts';

/**
 * Lambda's own runtime client, from the start of its process until it has posted the reply to one HTTP call. S3 takes writes
 * at once, over TLS: for plain HTTP the SDK would load modules that it never needs on Lambda.
 */
export async function benchCold(): Promise<void> {
  installRuntimeClient();
  const { cert, key } = writeCertificate(WORK);
  const tls = { cert: readFileSync(cert), key: readFileSync(key) };
  const s3 = createServer(tls, (request, response) => request.resume().on('end', () => response.end()));
  await once(s3.listen(0, HOST), 'listening');
  const environment = functionEnvironment(`https://${HOST}:${(s3.address() as AddressInfo).port}`, 'bench');

  const throttle = new Throttle();
  let runtime: Runtime | undefined;
  function start(folder: string, storage: 'off' | 'unused' | 'used', isHeld: boolean): Task {
    const stores = storage === 'used';
    // With this variable Node loads its certificates as it starts, which would flatter a call that needs none.
    const trust: Record<string, string> = stores ? { NODE_EXTRA_CA_CERTS: cert } : {};
    const event = post('173838 165316 1734334', stores ? '?store=true' : '');
    return async () => {
      await throttle.hold();
      await runtime?.stop();
      runtime = await serveRuntimeApi({
        folder,
        environment: { ...environment, ...trust, ...(storage === 'off' && { [BUCKET_VARIABLE]: '' }) },
        logFile: join(WORK, 'log'),
        // Lambda gives the loading a whole CPU, and the call only the function's share.
        beforeCall: isHeld ? (pid) => throttle.hold(pid, NEW_ACCOUNT_MB) : undefined,
      });
      return async () => {
        const body = (await runtime?.invoke(event))?.body ?? '';
        if (JSON.parse(body).statusCode !== 200) throw new Error(`${folder} answered ${body}`);
      };
    };
  }
  const asModules: BuildOptions = { format: 'esm', mainFields: ['module', 'main'], conditions: ['module'] };
  const emptyFolder = await bundleRival('empty-handler.mjs', 'empty/index.mjs', asModules);
  const defaultFolder = await bundleRival('plain-handler.mjs', 'default/index.js', {});
  const moduleFolder = await bundleRival('plain-handler.mjs', 'module/index.mjs', asModules);
  for (const isHeld of [false, true]) {
    const ms = await race(51, {
      empty: start(emptyFolder, 'off', isHeld),
      storageOff: start(BUNDLE_FOLDER, 'off', isHeld),
      defaultSkipping: start(defaultFolder, 'unused', isHeld),
      moduleSkipping: start(moduleFolder, 'unused', isHeld),
      notStoring: start(BUNDLE_FOLDER, 'unused', isHeld),
      defaultStoring: start(defaultFolder, 'used', isHeld),
      moduleStoring: start(moduleFolder, 'used', isHeld),
      storing: start(BUNDLE_FOLDER, 'used', isHeld),
    });
    console.log(isHeld ? `  With the call held to the share of ${NEW_ACCOUNT_MB} MB:` : '  With a whole CPU:');
    // The plain handler is built in two ways, and the faster one is the rival.
    for (const [rival, rivalMs, ours, oursMs] of [
      ['An empty handler', ms.empty, 'with storage off', ms.storageOff],
      ['A plain handler that skips S3', Math.min(ms.defaultSkipping, ms.moduleSkipping), 'not storing', ms.notStoring],
      ['A plain handler with two PUTs', Math.min(ms.defaultStoring, ms.moduleStoring), 'storing', ms.storing],
    ] as const) {
      report(rival, rivalMs, 'ms');
      report(`The bundle, ${ours}`, oursMs, 'ms', times(oursMs, rivalMs));
    }
  }
  await throttle.end();
  await runtime?.stop();
  s3.close();
}

/** Bundles a handler to compare with, and returns its folder. */
async function bundleRival(source: string, output: string, options: BuildOptions): Promise<string> {
  const [entry, outfile] = [join(import.meta.dirname, 'processes', source), join(WORK, output)];
  await build({ entryPoints: [entry], outfile, bundle: true, minify: true, platform: 'node', ...options });
  return join(outfile, '..');
}
