export const EXIT = { done: 0, failed: 1, usage: 2, conflict: 3 } as const;

/** Ends a command with a message and a status. */
export class Exit extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/** Text from a database or a file must not be able to drive the terminal. */
export function tell(message: string): void {
  process.stderr.write(`${message.replace(/(?![\n\t])\p{Cc}/gu, '\uFFFD')}\n`);
}
