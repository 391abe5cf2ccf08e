import { randomUUID } from 'node:crypto';
import { serviceName } from '../../common/address.ts';
import type { Address } from '../../common/connection.ts';
import { ODATA } from '../../common/connection.ts';
import { DbeditError } from '../../common/errors.ts';
import { decoded, isSecretName } from '../../common/web/url.ts';
import { dropParameter } from '../web/address.ts';

export const SERVICE_START = /^(?:odata\+)?(https?):\/\//i;
/** As in a database's URL, a password may hold @, / and ?. A port is told from a password by its digits. */
const LOGIN = /^([^:/?#[]*):(?!\d+(?:[/?#]|$))([^@]*(?:@[^/?#@]*)*)@/;

/** Reads the URL of an OData service's root, or of its `$metadata`. */
export function parseService(text: string): Address {
  const [start = '', scheme] = SERVICE_START.exec(text) ?? [];
  const after = text.slice(start.length);
  const [login = '', user = '', password = ''] = LOGIN.exec(after) ?? [];
  const rest = `${scheme}://${after.slice(login.length)}`;
  // With a further @, it is unclear which host should get the password.
  if (!URL.canParse(rest) || (login && rest.includes('@')))
    throw new DbeditError(
      'invalid',
      'The URL cannot be read. Write it as https://user:password@host/path/, with %40 for any other @.',
    );
  const url = new URL(rest);
  // A profile goes into workbooks.
  if ([...url.searchParams.keys()].some(isSecretName))
    throw new DbeditError('invalid', 'The URL holds a key or a token. Take it out, and give it under Web Sign-Ins.');
  dropParameter(url, (name) => name.startsWith('$'));
  const root = `${url.origin}${url.pathname.replace(/\/(?:\$|%24)metadata\/?$/, '').replace(/\/?$/, '/')}${url.search}`;
  return {
    profile: {
      id: randomUUID(),
      name: serviceName(root),
      engine: ODATA.id,
      url: root,
      user: decoded(user || url.username) || undefined,
    },
    secrets: { password: decoded(password || url.password) || undefined },
  };
}
