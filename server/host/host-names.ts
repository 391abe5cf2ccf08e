import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { Settings } from '../settings/schema.ts';
import type { Binding } from './bindings.ts';

/**
 * Tells whether a `Host` header means this server. A site that points its own name at our address must not pass,
 * since a browser would let it read our answers. An IP address cannot be such a name.
 */
export function hostTest(settings: Settings, bindings: Binding[]): (host: string) => boolean {
  const names = [
    'localhost',
    ...bindings.flatMap(({ name }) => name ?? []),
    ...(bindings.every(({ loopback }) => loopback) ? [] : [hostname()]),
    ...settings.AllowedHosts,
    ...(settings.ForwardedHeaders.Enabled ? settings.ForwardedHeaders.AllowedHosts : []),
  ].map((name) => name.toLowerCase());
  let lastPassed: string | undefined;
  return (host) => {
    if (host === lastPassed) return true;
    const [, plain, bracketed] = /^(?:([\w.-]+)|\[([\da-f:.]+)\])(?::\d{1,5})?$/.exec(host.toLowerCase()) ?? [];
    const name = (plain ?? bracketed)?.replace(/\.$/, '');
    if (name === undefined) return false;
    const fits = (allowed: string): boolean =>
      allowed[0] === '*' ? name.endsWith(allowed.slice(1)) : name === allowed;
    if (isIP(name) === 0 && !names.some(fits)) return false;
    lastPassed = host;
    return true;
  };
}
