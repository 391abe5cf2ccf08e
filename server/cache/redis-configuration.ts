/** Reads `host:port,name=value,…`, as StackExchange.Redis writes it. */
import { z } from 'zod';
import { flag, optionalText, spelling, text, wholeNumber } from '../settings/fields.ts';

const LONGEST_MS = 2 ** 31 - 1;

const options = z.object({
  user: optionalText,
  password: optionalText,
  ssl: flag(false),
  sslHost: optionalText,
  name: optionalText,
  defaultDatabase: wholeNumber().default(0),
  abortConnect: flag(false),
  connectRetry: wholeNumber(0, 100).default(3),
  connectTimeout: wholeNumber(1, LONGEST_MS).default(5000),
  syncTimeout: wholeNumber(1, LONGEST_MS).default(5000),
  asyncTimeout: wholeNumber(1, LONGEST_MS).optional(),
  keepAlive: wholeNumber(1, 32_767).default(60),
});

export interface RedisConfiguration extends z.output<typeof options> {
  host: string;
  port: number;
  /** Options that are not read. */
  ignored: string[];
}

const FORM = 'must name one server, as in "localhost:6379,password=…"; a password cannot hold a comma';

/** No message repeats a part of the text, since any part may be a piece of the password. */
export const redisConfiguration: z.ZodType<RedisConfiguration> = text.transform((written, context) => {
  const refuse = (message: string): never => {
    context.addIssue({ code: 'custom', message });
    return z.NEVER;
  };
  const known = Object.keys(options.shape);
  const servers: string[] = [];
  const given = new Map<string, string>();
  for (const part of written.split(',').filter((piece) => piece.trim() !== '')) {
    const [, name, value = ''] = /^([^=]*)=(.*)$/s.exec(part) ?? [];
    if (name === undefined) servers.push(part.trim());
    else given.set(spelling(name.trim(), [...known, 'serviceName']), value.trim());
  }
  if (given.has('serviceName'))
    return refuse('names a Sentinel service, which is not supported. Name the server itself');
  const [, name, address, port] = /^(?:([\w.-]+)|\[([\da-f:.]+)\])(?::(\d{1,5}))?$/i.exec(servers[0] ?? '') ?? [];
  const host = name ?? address;
  if (host === undefined || servers.length > 1 || Number(port) > 65_535) return refuse(FORM);
  const { data, error } = options.safeParse(Object.fromEntries(given));
  if (!data)
    return refuse(error.issues.map(({ path, message }) => `has a ${path.join()} that ${message}`).join(', and '));
  const ignored = [...given.keys()].filter((key) => !known.includes(key));
  return { ...data, host, port: Number(port) || (data.ssl ? 6380 : 6379), ignored };
});
