import { type Command, InvalidArgumentError } from 'commander';
import { decoded, HEADER_NAME } from '../common/web/url.ts';
import { homeFolder } from '../main/storage/home.ts';
import { webUrl } from '../main/web/address.ts';
import { type Header, Web } from '../main/web/web.ts';
import { EXIT, Exit } from './exit.ts';

export interface WebFlags {
  header?: string[];
  user?: string;
  timeout?: number;
}

function seconds(text: string): number {
  const count = Number(text);
  if (!(count > 0 && count <= 86_400)) throw new InvalidArgumentError('Give a number of seconds, such as 120.');
  return count;
}

/** Checked here and not by commander, whose message would repeat a secret. */
function headerOf(text: string): Header {
  const colon = text.indexOf(':');
  const name = text.slice(0, Math.max(colon, 0)).trim();
  if (!HEADER_NAME.test(name)) throw new Exit(EXIT.usage, 'Write --header as "Name: value".');
  return [name, text.slice(colon + 1).trim()];
}

export function addWebOptions(command: Command): Command {
  return command
    .option(
      '--header <name:value>',
      'send this header to the URL’s own host; may be repeated',
      (text, all: string[] = []) => [...all, text],
    )
    .option('--user <name>', 'sign in to the URL with Basic; the password comes from DBEDIT_PASSWORD')
    .option('--timeout <seconds>', 'how long a web server may stay silent (default: 60)', seconds);
}

/** A client that signs in to the origin of `url` as the flags, the URL and the environment say. `url` may be a file's path. */
export function webOf({ header = [], user, timeout }: WebFlags, url: string): Web {
  const limits = timeout ? { silenceMs: timeout * 1000, connectMs: timeout * 1000 } : {};
  const web = new Web(homeFolder(), undefined, limits);
  web.signInAdvice = 'Use --user with DBEDIT_PASSWORD, a bearer token in DBEDIT_TOKEN, or --header.';
  if (!/^https?:\/\//i.test(url)) return web;
  const { username, password } = webUrl(url);
  const { DBEDIT_PASSWORD = '', DBEDIT_TOKEN } = process.env;
  const [name = decoded(username), ...typed] = user?.split(':') ?? [];
  if (name || password)
    web.useBasic(url, name, typed.length > 0 ? typed.join(':') : decoded(password) || DBEDIT_PASSWORD);
  else if (DBEDIT_TOKEN) web.useBearer(url, DBEDIT_TOKEN);
  if (header.length > 0) web.useHeaders(url, header.map(headerOf));
  return web;
}
