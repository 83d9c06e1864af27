import type { Problem } from './documents.ts';

/** What sort of fault a refusal is for. Unlike its message, this holds none of the input, so it may be logged. */
export type Kind =
  | 'value'
  | 'row'
  | 'header'
  | 'title'
  | 'quotes'
  | 'syntax'
  | 'shape'
  | 'encoding'
  | 'empty'
  | 'limit'
  | 'request'
  | 'event'
  | 'storage'
  | 'conflict';

interface Details {
  readonly kind?: Kind;
  readonly status?: number;
  readonly field?: string;
  /** What the sender should do. The advice is added to the end of the message, after a semicolon. */
  readonly advice?: string;
  /** The advice to show on the web page, if `advice` is of use only to a caller of the API. */
  readonly pageAdvice?: string;
  readonly location?: string;
  /** The text of the line that is wrong. */
  readonly line?: string;
  /** The errors that were found after this one, in the same input. */
  readonly later?: readonly InvalidRequest[];
  readonly hasMore?: boolean;
}

export const MORE_ERRORS = 'there are more errors, which are not shown';

// Lambda's runtime logs a thrown error under the name of its class. Minifying renames classes, so each error class
// below sets its own static `name`.

/** The request is wrong, so sending it again will fail again. */
export class InvalidRequest extends Error {
  static override readonly name: string = 'InvalidRequest';
  override readonly name: string = 'InvalidRequest';
  /** The HTTP status for this error, such as 400. */
  readonly status: number;
  /** The field that is wrong, if there is just one. */
  readonly field: string | undefined;
  /** What sort of fault it is. */
  readonly kind: Kind;
  /** Where in the input it is, such as `line 3` or `puzzles[2]`. */
  readonly location: string | undefined;
  readonly #summary: string;
  /** The details may hold whole lines of input. They are private, because Lambda logs an error's public fields. */
  readonly #details: Details;

  /** `summary` says what is wrong. The message is the summary, followed by any advice. */
  constructor(summary: string, details: Details = {}) {
    super(withAdvice(summary, details.advice));
    this.status = details.status ?? 400;
    this.field = details.field;
    this.kind = details.kind ?? 'request';
    this.location = details.location;
    this.#summary = summary;
    this.#details = details;
  }

  /** The message as the web page shows it. */
  get pageMessage(): string {
    return withAdvice(this.#summary, this.#details.pageAdvice ?? this.#details.advice);
  }

  /** The text of the line that is wrong, if there is one. */
  get line(): string | undefined {
    return this.#details.line;
  }

  /** This error, and those that were found after it in the same input. */
  get faults(): readonly InvalidRequest[] {
    return [this, ...(this.#details.later ?? [])];
  }

  /** True if the input has more errors than `faults` lists. */
  get hasMore(): boolean {
    return this.#details.hasMore ?? false;
  }

  /** Returns a copy of this error with some details changed. */
  with(changes: Details): InvalidRequest {
    return new InvalidRequest(this.#summary, { ...this.#details, ...changes });
  }

  /** Returns a copy of this error whose message starts with a location, such as `line 3`. */
  at(location: string, line?: string): InvalidRequest {
    return new InvalidRequest(`${location}: ${this.#summary}`, { ...this.#details, location, line });
  }
}

function withAdvice(summary: string, advice: string | undefined): string {
  return advice ? `${summary}; ${advice}` : summary;
}

/** The runId already belongs to another request. */
export class RunIdConflict extends InvalidRequest {
  static override readonly name = 'RunIdConflict';
  override readonly name = 'RunIdConflict';

  constructor(summary: string, details: Details = {}) {
    super(summary, { ...details, kind: 'conflict', field: 'runId', status: 409 });
  }
}

/** S3 failed or hung: a retry may succeed. */
export class StorageUnavailable extends Error {
  static override readonly name = 'StorageUnavailable';
  override readonly name = 'StorageUnavailable';
}

/**
 * Returns the lines to show a person for an error. An `InvalidRequest` gives one for each error that it lists, and a
 * last one if there are more.
 */
export function messagesOf(error: Error): string[] {
  if (!(error instanceof InvalidRequest)) return [error.message];
  return [...error.faults.map(({ message }) => message), ...(error.hasMore ? [MORE_ERRORS] : [])];
}

/** Returns a refusal that gives its cause and its mend. */
export function invalid(kind: Kind, cause: string, advice?: string, field?: string): InvalidRequest {
  return new InvalidRequest(cause, { kind, advice, field });
}

export function noPuzzle(cause: string): InvalidRequest {
  return invalid('empty', `no puzzle: ${cause}`, 'send W H seed, such as 9 10 86');
}

export function tooLarge(what: string, maxBytes: number, advice?: string): InvalidRequest {
  const limit = `${maxBytes / 2 ** 20} MB (${maxBytes} bytes)`;
  return new InvalidRequest(`${what} is too large; the limit is ${limit}`, {
    kind: 'limit',
    status: 413,
    advice,
  });
}

export function replyTooLarge(what: string): InvalidRequest {
  return new InvalidRequest(`${what} would pass the 6 MB limit on a reply`, {
    kind: 'limit',
    status: 413,
    advice: 'split the batch',
  });
}

const TITLES: Record<number, string> = {
  400: 'Bad Request',
  404: 'Not Found',
  405: 'Method Not Allowed',
  409: 'Conflict',
  413: 'Content Too Large',
  503: 'Service Unavailable',
};

/**
 * Turns an error into the document and status that the sender gets. An unexpected error's own message is not revealed.
 */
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
