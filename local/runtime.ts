import { parentPort, workerData } from 'node:worker_threads';
import type { Call, Response } from './function.ts';

// This worker thread is one execution environment. It loads the bundle once, and then takes one call at a time.

const { [workerData.handlerName]: handler } = await import(workerData.moduleUrl);

parentPort?.on('message', async ({ event, requestId, deadline }: Call) => {
  let response: Response;
  try {
    const context = { awsRequestId: requestId, getRemainingTimeInMillis: (): number => deadline - Date.now() };
    response = { failed: false, payload: JSON.stringify((await handler(JSON.parse(event), context)) ?? null) };
  } catch (error) {
    const { name, message } = error as Error;
    response = { failed: true, payload: JSON.stringify({ errorType: name, errorMessage: message }) };
  }
  parentPort?.postMessage(response);
});
