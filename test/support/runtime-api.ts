import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { EventEmitter, on, once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { HANDLER } from '../../functions/contract/constants.ts';
import { HTTP_TIMEOUT_SECONDS, NEW_ACCOUNT_MB } from '../../functions/contract/sizing.ts';
import { ACCOUNT, HOST, REGION } from '../../local/settings.ts';
import { RUNTIME_CLIENT } from './runtime-tools.ts';

export interface RuntimeOptions {
  readonly folder: string;
  readonly environment: Record<string, string>;
  /** The client writes its log to this file, in frames, as it does on Lambda. */
  readonly logFile: string;
  readonly handler?: string;
  /** Awaited when the client has loaded the handler, and asks for an event. */
  readonly beforeCall?: (pid: number | undefined) => Promise<void>;
}

/** What the client posted back. */
export interface Posted {
  readonly requestId: string;
  readonly path: string;
  readonly errorType: string | string[] | undefined;
  readonly body: string;
}

export interface Runtime {
  /** The first call starts the client's process. */
  invoke(event: unknown, timeoutMs?: number): Promise<Posted>;
  stop(): Promise<void>;
}

/** Lambda's Runtime API on loopback, for one process of aws-lambda-ric. */
export async function serveRuntimeApi({
  folder,
  environment,
  logFile,
  handler = HANDLER,
  beforeCall,
}: RuntimeOptions): Promise<Runtime> {
  const client = new EventEmitter();
  const requestsForWork = on(client, 'next');
  const server = createServer(async (request, response) => {
    if (request.method === 'GET') return client.emit('next', response);
    const errorType = request.headers['lambda-runtime-function-error-type'];
    client.emit('posted', { path: request.url, errorType, body: await text(request) });
    return response.writeHead(202).end();
  });
  await once(server.listen(0, HOST), 'listening');
  const env = {
    AWS_LAMBDA_RUNTIME_API: `${HOST}:${(server.address() as AddressInfo).port}`,
    AWS_LAMBDA_FUNCTION_NAME: 'solver',
    AWS_LAMBDA_FUNCTION_VERSION: '$LATEST',
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(NEW_ACCOUNT_MB),
    AWS_LAMBDA_LOG_GROUP_NAME: 'group',
    AWS_LAMBDA_LOG_STREAM_NAME: 'stream',
    AWS_LAMBDA_LOG_FORMAT: 'JSON',
    AWS_EXECUTION_ENV: 'AWS_Lambda_nodejs24.x',
    LAMBDA_TASK_ROOT: folder,
    _HANDLER: handler,
    _LAMBDA_TELEMETRY_LOG_FD: '3',
    ...environment,
  };
  const log = openSync(logFile, 'w');
  let child: ReturnType<typeof spawn> | undefined;
  const onExit = (): boolean => client.emit('error', new Error('The runtime client has exited.'));

  async function invoke(event: unknown, timeoutMs = HTTP_TIMEOUT_SECONDS * 1000): Promise<Posted> {
    const stdio = ['ignore', 'inherit', 'inherit', log] as const;
    child ??= spawn(process.execPath, ['--expose-gc', RUNTIME_CLIENT], { cwd: folder, env, stdio: [...stdio] }).on(
      'exit',
      onExit,
    );
    const [response] = (await requestsForWork.next()).value ?? [];
    await beforeCall?.(child.pid);
    const requestId = randomUUID();
    response.writeHead(200, {
      'content-type': 'application/json',
      'lambda-runtime-aws-request-id': requestId,
      'lambda-runtime-deadline-ms': String(Date.now() + timeoutMs),
      'lambda-runtime-invoked-function-arn': `arn:aws:lambda:${REGION}:${ACCOUNT}:function:solver`,
    });
    response.end(JSON.stringify(event));
    const [posted] = await once(client, 'posted');
    return { requestId, ...posted };
  }

  async function stop(): Promise<void> {
    if (child?.off('exit', onExit).kill('SIGKILL')) await once(child, 'exit');
    server.close().closeAllConnections();
    closeSync(log);
  }
  return { invoke, stop };
}
