import type { Api } from '../../../common/api.ts';
import type { Profile, Secrets } from '../../../common/connection.ts';
import { toFailure } from '../../../common/errors.ts';
import { PASSWORD } from './servers.ts';

export function shopProfile(engine: string, port: number, more: Partial<Profile> = {}): Profile {
  return { id: 'shop', name: 'Shop', engine, host: '127.0.0.1', port, user: 'ann', database: 'shop', ...more };
}

/** Presses the Test button. Gives "connected", or the failure's code and message. */
export async function attempt(api: Api, profile: Profile, secrets: Secrets = { password: PASSWORD }) {
  const failure = await api('connections.test', { profile, secrets }).then(() => null, toFailure);
  const shown = Object.values(secrets).find((secret) => secret && JSON.stringify(failure).includes(secret));
  if (shown) throw new Error(`A failure shows the secret ${shown}.`);
  return failure ? `${failure.code}: ${failure.message}` : 'connected';
}
