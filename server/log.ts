/** What the server tells its operator. No secret is ever passed to it. */
export interface Log {
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}
