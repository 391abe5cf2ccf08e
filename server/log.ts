/** What the server tells its operator. No secret is ever passed to it. */
export interface Log {
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

const SECRET_KEY = /(?:password|secret|^signingkey|^users)$/i;
/** A shorter one could be an ordinary word, and blanking it would garble the messages. */
const SHORTEST_SECRET = 9;

function secretsIn(value: unknown, isSecret: boolean): string[] {
  if (typeof value === 'string') return isSecret && value.length >= SHORTEST_SECRET ? [value] : [];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => secretsIn(item, isSecret || SECRET_KEY.test(key)));
}

/** A second line of defence, for a library's message that repeats a URL, a connection string or a setting. */
export function withoutSecrets(log: Log, holders: unknown): Log {
  const secrets = secretsIn(holders, false);
  const clean = (message: string): string =>
    secrets
      .reduce((text, secret) => text.replaceAll(secret, '***'), message)
      .replace(/(:\/\/[^\s:/@]{0,200}):[^\s/]{1,200}@/g, '$1:***@')
      .replace(/\b(password|pwd)=[^\s;&,]+/gi, '$1=***');
  return {
    info: (message) => log.info(clean(message)),
    warn: (message) => log.warn(clean(message)),
    error: (message) => log.error(clean(message)),
  };
}
