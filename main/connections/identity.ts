import { isFiles, type Profile } from '../../common/connection.ts';
import { ENGINE_INFO } from '../db/engines.ts';
import { hostOf } from '../db/network/dial.ts';

/** Whom a profile logs in as, and where: all that decides who receives its secrets. */
export function loginOf(profile: Profile): string {
  const { engine, ssh } = profile;
  if (isFiles(profile)) return JSON.stringify([engine]);
  if (profile.url !== undefined) return JSON.stringify([engine, profile.user ?? '', profile.url]);
  const defaultPort = ENGINE_INFO.find(({ id }) => id === engine)?.defaultPort;
  if (defaultPort === null) return JSON.stringify([engine, profile.file]);
  const tunnel = ssh ? [ssh.user, ssh.host.toLowerCase(), ssh.port ?? 22] : [];
  const server = [hostOf(profile).toLowerCase(), profile.port ?? defaultPort];
  return JSON.stringify([engine, profile.user ?? '', ...server, ...tunnel]);
}

/** Whether edits made through one profile would reach the same tables through the other. */
export function sameDatabase(a: Profile, b: Profile): boolean {
  return loginOf(a) === loginOf(b) && (a.database ?? '') === (b.database ?? '');
}
