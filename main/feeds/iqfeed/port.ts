import { connect, type Socket } from 'node:net';
import type { Address, Service } from './address.ts';
import { lineSplitter } from './lines.ts';

const PROTOCOL = '6.2';
const SET_PROTOCOL = `S,SET PROTOCOL,${PROTOCOL}`;

export interface Timing {
  /** A port that says nothing for this long is dead. */
  silenceMs: number;
  /** How long to wait before trying the lookup, depth or admin port again. */
  retryMs: number;
}

/** What all the ports of one link share. */
export interface Context extends Timing {
  address: Address;
  malformed(why: string): void;
}

export interface PortEvents {
  /** The protocol is agreed. */
  ready(): void;
  line(parts: string[]): void;
  /** Called at most once, and never after `close`. */
  failed(reason: string): void;
}

/** A command that is always answered and changes nothing. The admin port talks every second by itself. */
const PROBES: Partial<Record<Service, string>> = { level1: 'S,REQUEST CURRENT UPDATE FIELDNAMES', depth: SET_PROTOCOL };

/** One TCP connection to IQConnect, the program that holds IQFeed's login. */
export class Port {
  readonly #socket: Socket;
  readonly #watchdog: NodeJS.Timeout;
  #closed = false;

  constructor(context: Context, service: Service, events: PortEvents) {
    const { host, [service]: port } = context.address;
    const name = `IQFeed's ${service === 'level1' ? 'level 1' : service} port at ${host}:${port}`;
    let ready = false;
    let checks = 0;

    const fail = (cause: string) => {
      if (this.#closed) return;
      this.close();
      const advice = `Check that IQConnect ${PROTOCOL} or later is running there, and the feed's URL.`;
      events.failed(ready ? `${name} was lost: ${cause}.` : `Cannot connect to ${name}: ${cause}. ${advice}`);
    };
    const readLine = (line: string) => {
      if (this.#closed) return;
      const parts = line.split(',');
      if (parts[0] === 'S' && parts[1] === 'CURRENT PROTOCOL') {
        if (parts[2] !== PROTOCOL) fail('it speaks another version of the protocol');
        else if (!ready) {
          ready = true;
          events.ready();
        }
      } else if (parts[0] === 'E' && !ready) fail(`it answered "${parts[1]?.slice(0, 200)}"`);
      else events.line(parts);
    };
    const split = lineSplitter(readLine, () => context.malformed(`A line from ${name} is too long.`));

    this.#socket = connect({ host, port, noDelay: true }).setEncoding('latin1');
    this.#socket.on('data', (chunk: string) => {
      split(chunk);
      // Chatter is no sign of life until the protocol is agreed.
      if (ready) checks = 0;
    });
    this.#socket.on('error', ({ code, message }: NodeJS.ErrnoException) =>
      fail(code === 'ECONNREFUSED' ? 'nothing is listening there' : message || 'the network failed'),
    );
    this.#socket.on('close', () => fail('the connection was closed'));
    this.#watchdog = setInterval(() => {
      checks += 1;
      const probe = PROBES[service];
      if (checks > 3) fail(`it has not answered for ${context.silenceMs / 1000} s`);
      else if (checks > 1 && ready && probe) this.send(probe);
    }, context.silenceMs / 3);
    this.send(SET_PROTOCOL);
  }

  send(command: string): void {
    if (!this.#closed) this.#socket.write(`${command}\r\n`, 'latin1');
  }

  close(): void {
    this.#closed = true;
    clearInterval(this.#watchdog);
    this.#socket.destroy();
  }
}
