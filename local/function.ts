import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { HANDLER } from '../functions/contract/constants.ts';
import { DEFAULT_TIMEOUT_SECONDS } from '../functions/contract/sizing.ts';

interface FunctionOptions {
  readonly folder: string;
  readonly environment: Record<string, string>;
  readonly onLog: (text: string) => void;
  /** The handler's name in Lambda's form, such as `index.handler`. */
  readonly handler?: string;
  readonly timeoutMs?: number;
}

export interface Call {
  /** The event as JSON text, which is how Lambda passes it. */
  readonly event: string;
  readonly requestId: string;
  readonly deadline: number;
}

export interface Response {
  readonly failed: boolean;
  readonly payload: string;
}

const MAX_ENVIRONMENTS = 4;

/** Runs a bundle as Lambda does. Each execution environment is a worker thread, so none can outlive this process. */
export class LocalFunction {
  #options: FunctionOptions;
  readonly #idle = new Set<Worker>();
  readonly #busy = new Set<Worker>();
  readonly #waiting: (() => void)[] = [];

  constructor(options: FunctionOptions) {
    this.#options = options;
  }

  async invoke(event: string, requestId: string = randomUUID()): Promise<Response> {
    while (this.#busy.size >= MAX_ENVIRONMENTS) await new Promise<void>((wake) => this.#waiting.push(wake));
    const [worker = this.#start()] = this.#idle;
    this.#idle.delete(worker);
    this.#busy.add(worker);

    const { folder, timeoutMs = DEFAULT_TIMEOUT_SECONDS * 1000 } = this.#options;
    const timer = setTimeout(() => worker.terminate(), timeoutMs);
    const { promise, resolve } = Promise.withResolvers<Response | undefined>();
    const onExit = (): void => resolve(undefined);
    worker.once('message', resolve).once('exit', onExit);
    worker.postMessage({ event, requestId, deadline: Date.now() + timeoutMs } satisfies Call);
    const response = await promise;

    clearTimeout(timer);
    worker.off('exit', onExit);
    this.#busy.delete(worker);
    if (response && folder === this.#options.folder) this.#idle.add(worker);
    else worker.terminate();
    this.#waiting.shift()?.();
    const death = { errorType: 'Runtime.ExitError', errorMessage: 'the function crashed or timed out' };
    return response ?? { failed: true, payload: JSON.stringify(death) };
  }

  /** Switches to the bundle in `folder`. Calls that are under way finish with the old bundle. */
  load(folder: string): void {
    this.#options = { ...this.#options, folder };
    for (const worker of this.#idle) worker.terminate();
    this.#idle.clear();
  }

  /** Ends every environment, including any calls under way. The next call is a cold start. */
  async kill(): Promise<void> {
    const workers = [...this.#idle, ...this.#busy];
    this.#idle.clear();
    await Promise.all(workers.map((worker) => worker.terminate()));
  }

  #start(): Worker {
    const { folder, environment, onLog, handler = HANDLER } = this.#options;
    const [file, handlerName] = handler.split('.');
    const worker = new Worker(new URL('runtime.ts', import.meta.url), {
      workerData: { moduleUrl: pathToFileURL(join(folder, `${file}.mjs`)).href, handlerName },
      env: environment,
      execArgv: ['--enable-source-maps'],
      stdout: true,
      stderr: true,
    });
    for (const stream of [worker.stdout, worker.stderr]) stream.setEncoding('utf8').on('data', onLog);
    return worker.on('error', (error: Error) => onLog(`${error.stack}\n`)).on('exit', () => this.#idle.delete(worker));
  }
}
