/** An expected end of a task: reported by its message and exit status, with no stack trace. */
export class Failure extends Error {
  readonly status: number;

  constructor(message: string, status = 1) {
    super(message);
    this.status = status;
  }
}

export function usage(synopsis: string): Failure {
  return new Failure(`Usage: ${synopsis}`, 2);
}
