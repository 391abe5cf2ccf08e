import { isFiles, type Profile } from './connection.ts';

/** Where the connection leads, for people to read. */
export function addressOf(profile: Profile): string {
  if (isFiles(profile)) return 'Files on this computer, and web addresses';
  if (profile.url !== undefined) return profile.user ? `${profile.url} as ${profile.user}` : profile.url;
  if (profile.file !== undefined) return profile.file;
  const user = profile.user ? `${profile.user}@` : '';
  const server = `${profile.host || 'localhost'}${profile.port ? `:${profile.port}` : ''}`;
  const tunnel = profile.ssh ? ` through ${profile.ssh.user}@${profile.ssh.host}` : '';
  return `${user}${server}${profile.database ? `/${profile.database}` : ''}${tunnel}`;
}

export function sameAddress(a: Profile, b: Profile): boolean {
  return a.engine === b.engine && addressOf(a) === addressOf(b) && a.ssh?.port === b.ssh?.port;
}

export function fileName(path: string): string {
  return path.split(/[\\/]/).at(-1) ?? path;
}

/** The last part of a service's path that is more than a version, or else its host. */
export function serviceName(url: string): string {
  const [host = '', ...path] = url.replace(/^[\w+]+:\/\/(?:.*@)?|[?#].*/g, '').split('/');
  return path.findLast((part) => !/^(?:odata|api|default|\$metadata|v?[\d.]*)$/i.test(part)) ?? host;
}
