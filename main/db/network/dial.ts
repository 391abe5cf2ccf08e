import { connect } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Profile } from '../../../common/connection.ts';
import { DbeditError } from '../../../common/errors.ts';

export const CONNECT_TIMEOUT_MS = 10_000;

/** Opens a byte stream to the server. `socketFile` names the socket when the host is a folder. */
export type Dial = (socketFile?: string) => Promise<Duplex>;

export function hostOf(profile: Profile): string {
  return profile.host?.trim().replace(/^\[(.*)\]$/, '$1') || 'localhost';
}

/** `role` is what messages call the host. */
export function dialDirect(host: string, port: number, role = 'host'): Promise<Duplex> {
  return new Promise((resolve, reject) => {
    const local = host.startsWith('/');
    const socket = local
      ? connect({ path: host })
      : connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 15_000 });
    const fail = (error: NodeJS.ErrnoException): void => {
      clearTimeout(timer);
      socket.destroy();
      reject(unreachable(error, role, host, local ? host : `${host}:${port}`));
    };
    const timer = setTimeout(fail, CONNECT_TIMEOUT_MS, Object.assign(new Error('Timed out'), { code: 'ETIMEDOUT' }));
    socket.on('error', fail);
    socket.once('connect', () => {
      clearTimeout(timer);
      resolve(socket);
    });
  });
}

function unreachable(error: NodeJS.ErrnoException, role: string, host: string, address: string): DbeditError {
  const detail = error.message || error.code;
  switch (error.code) {
    case 'ENOTFOUND':
    case 'EAI_AGAIN': {
      const advice = /^[^:]+:\d+$/.test(host) ? 'Put the port into its own field.' : 'Check its name and your network.';
      return new DbeditError('host', `The ${role} “${host}” was not found. ${advice}`, { detail });
    }
    case 'ECONNREFUSED':
    case 'ENOENT':
      return new DbeditError(
        'host',
        `The connection to the ${role} ${address} was refused. Check the host and port, and that the server is running.`,
        { detail },
      );
    default:
      return new DbeditError('host', `The ${role} ${address} cannot be reached. Check the address, VPN and firewall.`, {
        detail,
      });
  }
}
