export const EXIT = { done: 0, failed: 1, usage: 2, conflict: 3 } as const;

/** Ends a command with a message and a status. */
export class Exit extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/** Messages repeat arguments, and a misplaced one may be a URL with a password. */
function withoutPasswords(message: string): string {
  return process.argv.slice(2).reduce((text, argument) => {
    const masked = argument.replace(/(:\/\/[^:]*):.*@/s, '$1:***@').replace(/(password=).+/is, '$1***');
    return text.split(argument).join(masked);
  }, message);
}

/** Text from a database or a file must not be able to drive the terminal. */
export function tell(message: string): void {
  process.stderr.write(`${withoutPasswords(message).replace(/(?![\n\t])\p{Cc}/gu, '\uFFFD')}\n`);
}

/** The message, and under it whatever the database or service has said besides. */
export function withDetail({ message, detail }: { message: string; detail?: string }): string {
  return detail && !message.includes(detail)
    ? `${message}\n  The database says: ${detail.replaceAll('\n', ' ')}`
    : message;
}
