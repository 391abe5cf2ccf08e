import type { Profile, Secrets } from '../../../common/connection.ts';
import { type Dial, dialDirect, hostOf } from './dial.ts';
import type { KnownHosts } from './known-hosts.ts';
import type { Tunnel } from './tunnel.ts';

export interface Route {
  dial: Dial;
  close(): void;
}

/** The way to the server: direct, or through an SSH tunnel that is opened on demand and again after a break. */
export function openRoute(profile: Profile, defaultPort: number, secrets: Secrets, knownHosts: KnownHosts): Route {
  const host = hostOf(profile);
  const port = profile.port ?? defaultPort;
  const { ssh } = profile;
  const place = (socketFile?: string): string => (host.startsWith('/') && socketFile ? `${host}/${socketFile}` : host);
  if (!ssh) return { dial: (socketFile) => dialDirect(place(socketFile), port), close: () => {} };
  let tunnel: Promise<Tunnel> | undefined;
  return {
    dial: async (socketFile) => {
      tunnel ??= import('./tunnel.ts').then(({ Tunnel }) => new Tunnel(ssh, secrets, knownHosts));
      return (await tunnel).forward(place(socketFile), port);
    },
    close: () => void tunnel?.then((open) => open.close()),
  };
}
