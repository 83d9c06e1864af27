import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { SendMessageCommand } from '@aws-sdk/client-sqs';
import { type Emulator, startEmulator } from './emulator.ts';
import { LocalFunction } from './function.ts';
import { serveApi } from './gateway.ts';
import { isInvoke, serveInvokeApi } from './invoke-api.ts';
import { refusingOtherSites } from './other-sites.ts';
import { poll } from './poller.ts';
import { BUCKET, functionEnvironment, HOST } from './settings.ts';

interface LocalOptions {
  /** The folder of the built bundle. */
  readonly folder: string;
  readonly port: number;
  readonly awsPort: number;
  /** How soon a failed message is tried again. */
  readonly retrySeconds: number;
  readonly onLog: (text: string) => void;
}

export interface LocalStack {
  readonly apiUrl: string;
  readonly emulator: Emulator;
  readonly fn: LocalFunction;
  close(): Promise<void>;
}

/** Starts the whole stack in this process. Both of its ports also answer Lambda's Invoke API. */
export async function startLocal({ folder, port, awsPort, retrySeconds, onLog }: LocalOptions): Promise<LocalStack> {
  const deadLetter = (MessageBody: string): Promise<unknown> =>
    emulator.sqs.send(new SendMessageCommand({ QueueUrl: emulator.deadLetterQueue.url, MessageBody }));
  const serve: RequestListener = async (request, response) => {
    try {
      await (isInvoke(request) ? serveInvokeApi(fn, deadLetter, request, response) : serveApi(fn, request, response));
    } catch (error) {
      onLog(`A request was cut short: ${error}\n`);
      response.destroy();
    }
  };
  const emulator = await startEmulator(awsPort, serve);
  const fn = new LocalFunction({ folder, environment: functionEnvironment(emulator.endpoint, BUCKET), onLog });
  const server = createServer(refusingOtherSites(serve)).listen(port, HOST);
  await once(server, 'listening').catch(async (error: Error) => {
    await emulator.close();
    throw error;
  });

  const stopping = new AbortController();
  async function keepPolling(): Promise<void> {
    // Keep polling after an error, since a user may purge or delete the queue at any moment.
    while (!stopping.signal.aborted) {
      await poll(emulator, fn, retrySeconds, stopping.signal).catch((error: Error) => {
        onLog(`Polling the queue failed: ${error}\n`);
        return sleep(1000);
      });
    }
  }
  const polling = keepPolling();

  async function close(): Promise<void> {
    stopping.abort();
    server.close().closeAllConnections();
    await polling;
    await fn.kill();
    await emulator.close();
  }
  return { apiUrl: `http://${HOST}:${(server.address() as AddressInfo).port}`, emulator, fn, close };
}
