import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { DEFAULT_TIMEOUT_SECONDS } from '../functions/contract/sizing.ts';
import type { Response } from '../local/function.ts';
import { BUCKET, functionEnvironment } from '../local/settings.ts';
import { BUNDLE_URL, peakMbIn, REPORT_PEAK } from './measure.ts';
import { Throttle } from './throttle.ts';

/** The bundle in a process of its own, with the heap and, if asked, the share of a CPU that Lambda gives `memoryMb`. */
export class Instance {
  readonly #child: ChildProcess;
  readonly #output: Promise<string[]>;
  readonly #throttle: Throttle | undefined;
  readonly #isHeld: Promise<void> | undefined;

  constructor(s3Endpoint: string, memoryMb: number, isThrottled = false) {
    // Left alone, V8 would size its heap by this machine's memory. A tenth goes to new objects, in two halves.
    const heap = [
      `--max-old-space-size=${Math.floor(memoryMb * 0.9)}`,
      `--max-semi-space-size=${Math.floor(memoryMb / 20)}`,
    ];
    this.#child = fork(join(import.meta.dirname, 'processes/instance.mjs'), [BUNDLE_URL], {
      execArgv: ['--expose-gc', ...heap, ...REPORT_PEAK],
      env: { ...functionEnvironment(s3Endpoint, BUCKET), AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(memoryMb) },
      silent: true,
    });
    this.#output = Promise.all([this.#child.stdout, this.#child.stderr].map((stream) => text(stream as Readable)));
    this.#throttle = isThrottled ? new Throttle() : undefined;
    this.#isHeld = this.#throttle?.hold(this.#child.pid, memoryMb);
  }

  async invoke(event: string, timeoutSeconds: number = DEFAULT_TIMEOUT_SECONDS): Promise<Response> {
    await this.#isHeld;
    this.#child.send({ event, deadline: Date.now() + 1000 * timeoutSeconds });
    const reply = await Promise.race([
      once(this.#child, 'message'),
      this.#output.then(([, errors]) => new Error(errors)),
    ]);
    if (reply instanceof Error) throw reply;
    return { failed: false, payload: reply[0] };
  }

  /** Ends the process, and returns its log and its peak resident memory. */
  async stop(): Promise<{ log: string; peakMb: number }> {
    await this.#throttle?.end();
    this.#child.send({});
    const log = (await this.#output).join('');
    return { log, peakMb: peakMbIn(log) };
  }
}
