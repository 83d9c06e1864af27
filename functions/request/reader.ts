import { isUtf8 } from 'node:buffer';
import { isText } from '../util/text.ts';
import { decode, decompress } from './decode.ts';
import { readJson } from './json.ts';
import { type ReadOptions, RequestBuilder, type SolveRequest } from './request.ts';
import type { Settings } from './settings.ts';
import { TextReader } from './text.ts';

/** Reads bytes, text or a JSON value as a request. */
export class Reader {
  #input: unknown;
  readonly #options: ReadOptions;
  readonly #request: RequestBuilder;

  constructor(input: unknown, options: ReadOptions) {
    this.#input = input;
    this.#options = options;
    this.#request = new RequestBuilder(options);
  }

  /** The valid settings that were found. They are there after a refusal too, which must honour them. */
  get settings(): Settings {
    return this.#request.settings;
  }

  /** True if some of the input's JSON was left unread, so that it may say `"store": false` unseen. */
  get mayHideSettings(): boolean {
    return this.#request.mayHideSettings;
  }

  /** The input. Once `read` has begun, it is no longer compressed. */
  get input(): unknown {
    return this.#input;
  }

  /** Reads and checks every row. If any is bad, it throws an `InvalidRequest` that lists the errors. */
  read(): SolveRequest {
    return this.#request.build(() => {
      if (!isText(this.#input)) return readJson(this.#input, this.#request);
      const { limits, encoding, wasDecodedAsUtf8 = false, onInput } = this.#options;
      const input = decompress(this.#input, limits);
      this.#input = input;
      onInput?.(input);
      this.#request.mayBeGarbled = typeof input === 'string' ? wasDecodedAsUtf8 : !isUtf8(input);
      new TextReader(decode(input, encoding), this.#request).read();
    });
  }
}
