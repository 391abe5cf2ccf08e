import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import type { TestDatabase } from './databases.ts';

/** A loopback relay in front of a test database, which breaks connections on demand. */
export interface TestProxy {
  /** The database's URL, by way of the proxy. */
  url: string;
  port: number;
  /** Cuts every open connection. */
  cut(): void;
  /** Cuts the next connection to send the text, which the server never gets. Resolves once that has happened. */
  cutBefore(text: string, options?: CutOptions): Promise<void>;
  /** The same, but the server gets the text and acts on it; only its answer is lost. */
  cutAfter(text: string, options?: CutOptions): Promise<void>;
  /** Cuts every connection, and refuses new ones until `up`. */
  down(): void;
  up(): void;
  /** What clients have sent so far, as Latin-1. */
  sent(): string;
  close(): Promise<void>;
}

export interface CutOptions {
  /** Goes down at the same moment. */
  stayDown?: boolean;
  /** Leaves the server's end open, as a pulled cable does, until the next `cut`. */
  unnoticed?: boolean;
}

interface Trap extends CutOptions {
  text: string;
  delivers: boolean;
  sprung(): void;
}

export async function startProxy(database: Pick<TestDatabase, 'engine' | 'url'>): Promise<TestProxy> {
  const url = new URL(database.url);
  const target = { host: url.hostname, port: Number(url.port) || (database.engine === 'postgres' ? 5432 : 3306) };
  const sockets = new Set<Socket>();
  const sent: string[] = [];
  let trap: Trap | null = null;
  let isDown = false;

  const cut = (): void => {
    for (const socket of sockets) socket.destroy();
  };
  const down = (): void => {
    isDown = true;
    cut();
  };

  const relay = (client: Socket): void => {
    const server = connect({ ...target, noDelay: true });
    let severed = false;
    for (const socket of [client, server]) {
      sockets.add(socket);
      socket.on('error', () => {});
      socket.on('close', () => {
        sockets.delete(socket);
        if (socket === server) client.end();
        else if (!severed) server.destroy();
      });
    }
    server.pipe(client);
    let tail = '';
    client.on('data', (data) => {
      const text = data.toString('latin1');
      sent.push(text);
      // The text may straddle two packets, but must end in this one.
      const hit = trap && (tail.slice(tail.length - trap.text.length + 1) + text).includes(trap.text) ? trap : null;
      tail = text.slice(-200).padStart(200);
      if (!hit) return void server.write(data);
      trap = null;
      const sever = (): void => {
        severed = hit.unnoticed ?? false;
        client.destroy();
        if (hit.stayDown) down();
        hit.sprung();
      };
      if (!hit.delivers) return sever();
      server.unpipe(client).once('data', sever).resume().write(data);
    });
  };

  const listener = createServer({ noDelay: true }, (client) => (isDown ? client.destroy() : relay(client)));
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  const { port } = listener.address() as AddressInfo;
  url.host = `127.0.0.1:${port}`;
  const arm = (delivers: boolean) => (text: string, options?: CutOptions) =>
    new Promise<void>((sprung) => {
      trap = { ...options, text, delivers, sprung };
    });
  return {
    url: url.href,
    port,
    cut,
    cutBefore: arm(false),
    cutAfter: arm(true),
    down,
    up() {
      isDown = false;
    },
    sent: () => sent.join(''),
    async close() {
      down();
      await once(listener.close(), 'close');
    },
  };
}
