import { setTimeout as sleep } from 'node:timers/promises';
import { GetObjectCommand, PutObjectCommand, type S3Client, type S3ServiceException } from '@aws-sdk/client-s3';
import { INPUTS_PREFIX } from '../../functions/contract/constants.ts';
import type { Answer } from '../../functions/reply/writer.ts';
import type { Item } from '../../functions/request/index.ts';
import { keyOf } from '../../functions/storage/keys.ts';

const MAY_BE_DENIED = 'S3 says that both when the answer is not there yet and when you may not read runs/. ';
const MAY_BE_MISSED = "A new stack misses the uploads of its first five minutes; otherwise see the function's log.";

export interface Bucket {
  readonly s3: S3Client;
  readonly name: string;
}

/** One part of a large file. It uploads that part's puzzles as one S3 object, and fetches their answers. */
export class Part {
  readonly #bucket: Bucket;
  readonly #runId: string;
  /** How error messages refer to this part. */
  readonly #name: string;

  constructor(bucket: Bucket, folder: string, number: number, first: number, count: number) {
    this.#bucket = bucket;
    this.#runId = `${folder}/${number}.json`;
    this.#name = `part ${number} (puzzles ${first} to ${first + count - 1}, ${INPUTS_PREFIX}${this.#runId})`;
  }

  async upload(items: readonly Item[]): Promise<void> {
    const { s3, name } = this.#bucket;
    const Body = Buffer.from(JSON.stringify(items.map(({ puzzle }) => puzzle)));
    await s3
      .send(new PutObjectCommand({ Bucket: name, Key: INPUTS_PREFIX + this.#runId, Body }))
      .catch((error: Error) => {
        throw new Error(`${this.#name} was not uploaded to ${name}: ${error}`);
      });
  }

  /** Polls S3 for the part's answers, for up to `seconds`. Calls `onWait` after each poll that finds none. */
  async answersTo(items: readonly Item[], seconds: number, onWait: () => void): Promise<Answer[]> {
    const [header, ...rows] = (await this.#awaitCsv(seconds, onWait)).trim().split('\n');
    if (header === 'error') throw new Error(`${this.#name} was refused: ${rows.join(' ')}`);
    if (rows.length !== items.length) throw new Error(`${this.#name} came back with ${rows.length} answers`);
    return items.map((item, at) => {
      const [W, H, seed, answer] = String(rows[at]).split(',');
      const result = {
        W: Number(W),
        H: Number(H),
        seed: seed ? Number(seed) : undefined,
        answer: Number(answer),
        route: [],
      };
      return { ...item, result };
    });
  }

  async #awaitCsv(seconds: number, onWait: () => void): Promise<string> {
    const { s3, name } = this.#bucket;
    const deadline = Date.now() + 1000 * seconds;
    for (;;) {
      const command = new GetObjectCommand({ Bucket: name, Key: keyOf(this.#runId, 'answer.csv') });
      const reply = await s3.send(command).catch((error: S3ServiceException) => error);
      if (!(reply instanceof Error)) return (await reply.Body?.transformToString()) ?? '';
      if (Date.now() > deadline) {
        const hint = (reply.$metadata?.httpStatusCode === 403 ? MAY_BE_DENIED : '') + MAY_BE_MISSED;
        throw new Error(`${this.#name} is missing after ${seconds} s: ${reply.name}. ${hint}`);
      }
      onWait();
      await sleep(500);
    }
  }
}
