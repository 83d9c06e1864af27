import { isText } from '../util/text.ts';
import { decode, decompress, isDecodable } from './decode.ts';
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
    this.#request = new RequestBuilder(options, () => this.#hasLostCharacters());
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
      const input = decompress(this.#input, this.#options.limits);
      this.#input = input;
      this.#options.onInput?.(input);
      new TextReader(decode(input, this.#options.encoding), this.#request).read();
    });
  }

  /** Whether a U+FFFD in the text stands for bytes that could not be decoded. It may also be the user's own. */
  #hasLostCharacters(): boolean {
    const { encoding, wasDecodedAsUtf8 = false } = this.#options;
    return this.#input instanceof Uint8Array ? !isDecodable(this.#input, encoding) : wasDecodedAsUtf8;
  }
}
