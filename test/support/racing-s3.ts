import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';

const MAX_DELIVERIES = 5;
const MAX_FAULTS = 3;
const MISSING = { isMissing: true };

/**
 * An S3 and a queue in memory, where a seeded generator chooses which call, delivery or late write comes next, and which
 * calls go wrong. It has the functions of storage/s3.ts.
 */
export class RacingS3 {
  objects = new Map();
  /** Every write that succeeded, in order. */
  writes = [];
  /** What happened, to explain a failure. */
  trace = [];
  acknowledged = [];
  deadLetters = [];
  #steps = [];
  #running = 0;
  #faults = 0;
  #versions = 0;

  /** With `landsInTime`, a late write lands before any message is delivered again. Otherwise it can land at any time. */
  constructor({ seed, isVersioned = true, landsInTime = false, maxDenials = MAX_FAULTS }) {
    Object.assign(this, { seed, isVersioned, landsInTime, maxDenials });
  }

  /** Adds something that can happen at any later time. */
  later(kind, act) {
    // Steps differ widely in their chance to be next, so that some wait while whole runs overtake them.
    const weights =
      kind === 'late write' ? [1, 1, 100] : kind === 'sender' ? [10, 100, 1000] : [10, 1000, 1000, 10_000];
    this.#steps.push({ kind, act, weight: weights[this.#random(weights.length)] });
  }

  /** Delivers a message until `serve` returns true, or the queue gives up. */
  send(name, serve, deliveries = 0) {
    if (deliveries === MAX_DELIVERIES) return this.deadLetters.push(name);
    this.later(deliveries === 0 ? 'delivery' : 'redelivery', () => {
      this.trace.push(`deliver ${name}`);
      this.#running++;
      serve().then((isDone) => {
        this.#running--;
        this.trace.push(`${name} ${isDone ? 'is acknowledged' : 'fails'}`);
        if (isDone) this.acknowledged.push(name);
        else this.send(name, serve, deliveries + 1);
      });
    });
  }

  async runToEnd() {
    const count = (kind) => this.#steps.filter((step) => step.kind === kind).length;
    for (;;) {
      // Wait until every run waits for S3, so that the seed alone decides the order.
      while (count('call') < this.#running) await setImmediate();
      const mustLand = this.landsInTime && count('late write') > 0;
      const ready = this.#steps.filter(({ kind }) => !(mustLand && kind === 'redelivery'));
      if (ready.length === 0) return;
      let roll = this.#random(ready.reduce((sum, { weight }) => sum + weight, 0));
      const next = ready.find(({ weight }) => {
        roll -= weight;
        return roll < 0;
      });
      this.#steps.splice(this.#steps.indexOf(next), 1);
      next.act();
    }
  }

  store(key, body, metadata = {}) {
    const etag = `"${createHash('md5').update(body).digest('hex')}"`;
    const versionId = this.isVersioned ? `v${++this.#versions}` : undefined;
    const object = { key, etag, versionId, metadata, bytes: Buffer.from(body) };
    this.objects.set(key, object);
    this.writes.push(object);
    this.trace.push(`wrote ${key} ${JSON.stringify(metadata)}`);
    return object;
  }

  getObject = (_bucket, key) =>
    this.#call(`read ${key}`, 60, (fault) => {
      if (fault === 'crash') throw new Error('crashed');
      if (!this.objects.has(key) || (fault && this.maxDenials-- > 0)) return MISSING;
      return this.objects.get(key);
    });

  headObject = async (bucket, key) => ({ ...(await this.getObject(bucket, key)), bytes: undefined });

  putObject = (_bucket, { key, body, metadata, replaces }) =>
    this.#call(`put ${key}`, replaces ? 10 : 30, (fault) => {
      const land = () => this.objects.get(key)?.etag === replaces && Boolean(this.store(key, body, metadata));
      if (fault === 'refusal') return { isWritten: false, wasRetried: false };
      if (fault) this.later('late write', land);
      if (fault === 'crash') throw new Error('crashed');
      return { isWritten: land(), wasRetried: fault === 'stall' };
    });

  /**
   * Each kind of fault hits one call in `odds`. A crash ends its run. A stalled write is tried again, and a refused one
   * gets a 409. A read gets a 403 for either.
   */
  #call(what, odds, act) {
    return new Promise((resolve) =>
      this.later('call', () => {
        const fault = this.#faults < MAX_FAULTS ? ['crash', 'stall', 'refusal'][this.#random(odds)] : undefined;
        if (fault) this.#faults++;
        this.trace.push(`${what} ${fault ?? ''}`);
        resolve(Promise.try(act, fault));
      }),
    );
  }

  #random(below) {
    this.seed = (this.seed * 48_271) % 2_147_483_647;
    return this.seed % below;
  }
}
