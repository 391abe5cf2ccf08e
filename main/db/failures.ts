import { addressOf } from '../../common/address.ts';
import type { Profile } from '../../common/connection.ts';
import { DbeditError } from '../../common/errors.ts';

/** The words that every engine uses for the same trouble. */

export function wrongPassword(user: string, given: boolean, detail?: string): DbeditError {
  const message = given
    ? `The password for “${user}” is wrong, or there is no such user.`
    : `“${user}” needs a password.`;
  return new DbeditError('password', message, { detail });
}

export function noSuchDatabase(name: string, detail: string): DbeditError {
  return new DbeditError('database', `The database “${name}” does not exist on this server. Check its name.`, {
    detail,
  });
}

export function notThisEngine(engine: string, profile: Profile, detail: string): DbeditError {
  const message = `The host at ${addressOf(profile)} does not answer as a ${engine} server. Check your network, the port and the engine.`;
  return new DbeditError('host', message, { detail });
}

export function connectionLost(detail?: string): DbeditError {
  return new DbeditError('disconnected', 'The connection to the database was lost. Try again to reconnect.', {
    detail,
  });
}

export function locked(detail: string): DbeditError {
  return new DbeditError('locked', 'Someone else has this data locked. Try again in a moment.', { detail });
}

export function denied(detail: string): DbeditError {
  return new DbeditError('denied', `The database does not permit this: ${detail}`, { detail });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
