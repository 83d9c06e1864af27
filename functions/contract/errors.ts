import type { Problem } from './documents.ts';

interface Details {
  readonly status?: number;
  readonly field?: string;
  readonly line?: string;
  readonly later?: readonly InvalidRequest[];
  readonly hasMore?: boolean;
}

export const MORE_ERRORS = 'there are more errors, which are not shown';

// Lambda's runtime logs a thrown error under its class's name, which minifying would change, so each class states it.

/** The sender's fault: the same request will fail again. */
export class InvalidRequest extends Error {
  static override readonly name = 'InvalidRequest';
  override readonly name = 'InvalidRequest';
  /** The HTTP status that goes with it, such as 400. */
  readonly status: number;
  /** The field at fault, when there is just one. */
  readonly field: string | undefined;
  // Lambda's runtime logs every field, so these are behind getters.
  readonly #line: string | undefined;
  readonly #later: readonly InvalidRequest[];
  readonly #hasMore: boolean;

  constructor(message: string, { status = 400, field, line, later = [], hasMore = false }: Details = {}) {
    super(message);
    this.status = status;
    this.field = field;
    this.#line = line;
    this.#later = later;
    this.#hasMore = hasMore;
  }

  /** The text of the line at fault, when there is one. */
  get line(): string | undefined {
    return this.#line;
  }

  /** This fault, and those that were found after it in the same input. */
  get faults(): readonly InvalidRequest[] {
    return [this, ...this.#later];
  }

  /** The input has more faults than are listed. */
  get hasMore(): boolean {
    return this.#hasMore;
  }

  /** The same refusal, led by the line or index at fault. */
  at(place: string, line?: string): InvalidRequest {
    return new InvalidRequest(`${place}: ${this.message}`, { status: this.status, field: this.field, line });
  }
}

/** S3 failed or hung: a retry may succeed. */
export class StorageUnavailable extends Error {
  static override readonly name = 'StorageUnavailable';
  override readonly name = 'StorageUnavailable';
}

/** What to tell a person of an error: a line for each fault. */
export function messagesOf(error: Error): string[] {
  if (!(error instanceof InvalidRequest)) return [error.message];
  return [...error.faults.map(({ message }) => message), ...(error.hasMore ? [MORE_ERRORS] : [])];
}

export function noPuzzle(cause: string): InvalidRequest {
  return new InvalidRequest(`no puzzle: ${cause}; send W H seed, such as 9 10 86`);
}

export function tooLarge(what: string, maxBytes: number, remedy?: string): InvalidRequest {
  const limit = `${maxBytes / 2 ** 20} MB (${maxBytes} bytes)`;
  return new InvalidRequest(`${what} is too large; the limit is ${limit}${remedy ? `; ${remedy}` : ''}`, {
    status: 413,
  });
}

export function replyTooLarge(what: string): InvalidRequest {
  return new InvalidRequest(`${what} would pass the 6 MB limit on a reply; split the batch`, { status: 413 });
}

const TITLES: Record<number, string> = {
  400: 'Bad Request',
  404: 'Not Found',
  405: 'Method Not Allowed',
  413: 'Content Too Large',
  503: 'Service Unavailable',
};

/** The one place where an error becomes a status. An unexpected error shows nothing of itself. */
export function toProblem(error: unknown, runId: string): Problem {
  const problem = (status: number, detail: string, field?: string): Problem => {
    return { type: 'about:blank', title: TITLES[status] ?? 'Internal Server Error', status, detail, field, runId };
  };
  if (error instanceof InvalidRequest) {
    const errors = error.faults.map(({ message, field }) => ({ detail: message, field }));
    return { ...problem(error.status, error.message, error.field), errors, moreErrors: error.hasMore || undefined };
  }
  if (error instanceof StorageUnavailable) return problem(503, error.message);
  return problem(500, 'the solver failed; its log holds the cause under this runId');
}
