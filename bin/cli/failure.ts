/** Any error that stops the CLI, except bad input. */
export class Failure extends Error {
  constructor(cause: string, hint: string) {
    super(`${cause}. ${hint}`);
  }
}
