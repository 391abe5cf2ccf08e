import { type Need, program } from '../system/debian.ts';
import { requireProgram } from '../system/programs.ts';
import { firstReply } from './ports.ts';
import { type PrivateServer, startPrivateServer } from './private-server.ts';

export const redisNeed: Need = program('redis-server');

export function redisUrl(port: number): string {
  return `redis://127.0.0.1:${port}`;
}

export async function redisAccepts(port: number): Promise<boolean> {
  return (await firstReply(port, 'PING\r\n')).startsWith('+PONG');
}

export function startRedis(): Promise<PrivateServer> {
  return startPrivateServer({
    name: 'Redis',
    stopSignal: 'SIGKILL',
    serve: (_directory, port) => [
      requireProgram('redis-server'),
      '--bind',
      '127.0.0.1',
      '--port',
      `${port}`,
      '--save',
      '',
    ],
    isReady: (_directory, port) => redisAccepts(port),
    url: redisUrl,
  });
}
