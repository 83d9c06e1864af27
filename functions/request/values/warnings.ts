import { MAX_LISTED_MESSAGES } from '../../contract/limits.ts';
import { grouped } from '../../util/text.ts';

export interface Warning {
  readonly message: string;
  /** Whether it makes the CLI's `--strict` fail. The CLI prints one that does not as a `note:`. */
  readonly failsStrict: boolean;
}

/** The warnings about one request. Each says what the reader guessed or skipped, where, and what to do about it. */
export class Warnings {
  count = 0;
  #strictCount = 0;
  readonly #listed: Warning[] = [];

  /** A file may give millions of warnings, so a message is built only if it will be listed. */
  add(message: () => string, { failsStrict } = { failsStrict: true }): void {
    this.#tally(failsStrict);
    if (this.#listed.length < MAX_LISTED_MESSAGES) this.#listed.push({ message: message(), failsStrict });
  }

  /** Adds a warning about the whole input. It goes first, so that it is listed however many others there are. */
  addFirst({ message, failsStrict }: Warning): void {
    this.#tally(failsStrict);
    this.#listed.unshift({ message, failsStrict });
    this.#listed.splice(MAX_LISTED_MESSAGES);
  }

  /**
   * The first warnings, followed by an entry that counts the rest. That entry fails `--strict` if any of the rest
   * would.
   */
  get list(): Warning[] {
    const rest = this.count - this.#listed.length;
    if (rest === 0) return this.#listed;
    const message = `${grouped(rest)} more ${rest === 1 ? 'warning is' : 'warnings are'} not shown`;
    const failsStrict = this.#strictCount > this.#listed.filter((warning) => warning.failsStrict).length;
    return [...this.#listed, { message, failsStrict }];
  }

  get messages(): string[] {
    return this.list.map(({ message }) => message);
  }

  #tally(failsStrict: boolean): void {
    this.count++;
    if (failsStrict) this.#strictCount++;
  }
}
