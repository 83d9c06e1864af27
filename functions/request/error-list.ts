import type { InvalidRequest } from '../contract/errors.ts';
import { MAX_BAD_CHARACTERS, MAX_LISTED_MESSAGES } from '../contract/limits.ts';

/** Collects the errors in one request, so that its sender can fix them all at once. */
export class ErrorList {
  /** True once there are more errors than can be listed. The reader then stops. */
  hasMore = false;
  readonly #found: InvalidRequest[] = [];
  #characters = 0;

  add(error: InvalidRequest): void {
    this.hasMore = this.#found.length === MAX_LISTED_MESSAGES || this.#characters > MAX_BAD_CHARACTERS;
    if (!this.hasMore) this.#found.push(error);
    this.#characters += error.line?.length ?? 0;
  }

  /** Throws the first error, if there is one, with the others attached. */
  throwIfAny(): void {
    const [first, ...later] = this.#found;
    if (first) throw first.with({ later, hasMore: this.hasMore });
  }
}
