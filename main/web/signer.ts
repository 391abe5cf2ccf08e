import { addParameter, basicHeader, dropParameter } from './address.ts';
import type { Outgoing } from './exchange.ts';
import { oauth1Header } from './oauth1.ts';
import type { Login } from './sign-ins.ts';

/** A token is often copied from a header, with this before it. */
const SCHEME = /^Bearer\s+/i;

/** Adds a login's proof to a request for its origin. A header that the request brings itself stands. */
export function sign(outgoing: Outgoing, { signIn, secrets }: Login): void {
  const { secret = '', token } = secrets;
  const offer = (name: string, value: string): void => {
    if (!outgoing.headers.has(name)) outgoing.headers.set(name, value);
  };
  if (signIn.kind === 'basic') offer('authorization', basicHeader(signIn.user ?? '', secret));
  else if (signIn.kind === 'bearer') offer('authorization', `Bearer ${secret.replace(SCHEME, '')}`);
  else if (signIn.kind === 'key' && signIn.keyIn === 'query') {
    dropParameter(outgoing.url, (name) => name === signIn.keyName);
    addParameter(outgoing.url, signIn.keyName ?? '', secret);
  } else if (signIn.kind === 'key') offer(signIn.keyName?.toLowerCase() ?? '', secret);
  else if (signIn.kind === 'oauth1') offer('authorization', oauth1Header(outgoing, { signIn, secrets }));
  else if (token) offer('authorization', `Bearer ${token}`);
}
