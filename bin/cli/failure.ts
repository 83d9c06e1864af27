import { printable } from '../../functions/util/text.ts';

/** Any error that stops the CLI, except bad input. */
export class Failure extends Error {
  constructor(cause: string, hint: string) {
    super(`${cause}. ${hint}`);
  }
}

/** Describes an error from the file system. Node's message ends with the system call and a path, which are left out. */
export function fileFailure(what: string, error: unknown, hint: string): Failure {
  return new Failure(printable(`${what}: ${(error as Error).message.split(',')[0]}`), hint);
}
