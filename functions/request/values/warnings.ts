import { MAX_LISTED_MESSAGES } from '../../contract/limits.ts';
import { grouped } from '../../util/text.ts';

export interface Warning {
  readonly message: string;
  /** Whether this warning makes the CLI's `--strict` fail. If false, the CLI prints the warning as a `note:`. */
  readonly failsStrict: boolean;
}

/** The warnings about one request. Each says what the reader guessed or skipped, where, and what to do about it. */
export class Warnings {
  count = 0;
  #strictCount = 0;
  readonly #listed: Warning[] = [];

  /** Adds a warning. A file may give millions, so `message` is called only if the warning will be listed. */
  add(message: () => string, { failsStrict } = { failsStrict: true }): void {
    this.#tally(failsStrict);
    if (this.#listed.length < MAX_LISTED_MESSAGES) this.#listed.push({ message: message(), failsStrict });
  }

  /**
   * Adds a warning about the whole input. The warning goes first, so that other warnings cannot crowd it off the list.
   */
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

  /** Returns a copy that has only the warnings that fail `--strict`. */
  withoutNotes(): Warnings {
    const copy = new Warnings();
    copy.#listed.push(...this.#listed.filter(({ failsStrict }) => failsStrict));
    copy.count = copy.#strictCount = this.#strictCount;
    return copy;
  }

  #tally(failsStrict: boolean): void {
    this.count++;
    if (failsStrict) this.#strictCount++;
  }
}
