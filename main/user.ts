import { hostname, userInfo } from 'node:os';

/** A container may run as a user that has no name. */
export function currentUser(): { name: string; domain: string } {
  const domain = process.env.USERDOMAIN ?? hostname();
  try {
    return { name: userInfo().username, domain };
  } catch {
    return { name: '', domain };
  }
}
