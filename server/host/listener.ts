import { once } from 'node:events';
import { createServer, type RequestListener, type Server, STATUS_CODES } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { type AddressInfo, isIPv6, Server as NetServer, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { DbeditError } from '../../common/errors.ts';
import { PROBLEM_TYPE, Problem } from '../problem.ts';
import type { Settings } from '../settings/schema.ts';
import type { Binding } from './bindings.ts';

type Limits = Settings['Kestrel']['Limits'];

const SWEEP_MS = 1000;
const DRAIN_STEP_MS = 20;

function listenFailure({ code, message }: NodeJS.ErrnoException, { port, name }: Binding): DbeditError {
  const reasons: Record<string, string> = {
    EADDRINUSE: `Port ${port} is in use. Stop the program that has it, or choose another with --port.`,
    EACCES: `Port ${port} is not open to this user. Choose one above 1023 with --port.`,
    EADDRNOTAVAIL: `${name} is not an address of this machine. Correct Urls; "http://*:${port}" takes every address.`,
  };
  return new DbeditError('host', reasons[code ?? ''] ?? `The server cannot listen on port ${port}: ${message}.`);
}

function unreadable(code: string | undefined, limits: Limits): Problem {
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT')
    return new Problem(408, undefined, { detail: 'The request came too slowly.' });
  if (code !== 'HPE_HEADER_OVERFLOW') return new Problem(400, undefined, { detail: 'The request is not valid HTTP.' });
  const detail = `The limits are ${limits.MaxRequestLineSize} bytes of URL and ${limits.MaxRequestHeadersTotalSize} of headers.`;
  return new Problem(431, undefined, { detail });
}

/** One port. It is ours and not Fastify's, since there may be several, and each has to drain before the pools close. */
export class Listener {
  readonly binding: Binding;
  readonly #limits: Limits;
  readonly #server: Server;
  /** With TLS, both the plain socket and the one above it. */
  readonly #sockets = new Set<Socket>();
  #sweeper?: NodeJS.Timeout;
  #port = 0;

  constructor(binding: Binding, limits: Limits, handler: RequestListener) {
    this.binding = binding;
    this.#limits = limits;
    const options = {
      maxHeaderSize: limits.MaxRequestLineSize + limits.MaxRequestHeadersTotalSize,
      headersTimeout: Math.min(limits.RequestHeadersTimeout, limits.RequestTimeout),
      requestTimeout: limits.RequestTimeout,
      keepAliveTimeout: limits.KeepAliveTimeout,
      connectionsCheckingInterval: SWEEP_MS,
      // The gate refuses a missing Host, with a body that says why.
      requireHostHeader: false,
    };
    this.#server = binding.tls
      ? createSecureServer({ ...options, ...binding.tls, handshakeTimeout: options.headersTimeout }, handler)
      : createServer(options, handler);
    const track = (socket: Socket): void => {
      this.#sockets.add(socket);
      socket.once('close', () => this.#sockets.delete(socket));
    };
    this.#server.on('connection', track).on('secureConnection', track);
    this.#server.on('clientError', (error, socket) => this.#refuse(error, socket));
  }

  get port(): number {
    return this.#port;
  }

  /** One that works from this machine. */
  get url(): string {
    const { secure, name = '::' } = this.binding;
    const host = name === '::' || name === '0.0.0.0' ? 'localhost' : isIPv6(name) ? `[${name}]` : name;
    return `${secure ? 'https' : 'http'}://${host}:${this.#port}`;
  }

  async open(): Promise<void> {
    try {
      await once(this.#server.listen({ host: this.binding.address, port: this.binding.port }), 'listening');
    } catch (error) {
      throw listenFailure(error as NodeJS.ErrnoException, this.binding);
    }
    this.#port = (this.#server.address() as AddressInfo).port;
    this.#sweeper = setInterval(() => this.#watchReaders(), SWEEP_MS).unref();
  }

  /** Resolves to false if requests had to be cut off. */
  async close(withinMs: number): Promise<boolean> {
    const deadline = performance.now() + withinMs;
    // HTTP's own close takes an answer that is complete, but not yet sent, for an idle connection.
    NetServer.prototype.close.call(this.#server);
    do {
      for (const socket of this.#sockets) if (socket.bytesRead === 0) socket.destroy();
      if ([...this.#sockets].every((socket) => socket.writableLength === 0)) this.#server.closeIdleConnections();
      if (this.#sockets.size > 0) await sleep(DRAIN_STEP_MS);
    } while (this.#sockets.size > 0 && performance.now() < deadline);
    const drained = this.#sockets.size === 0;
    for (const socket of this.#sockets) socket.destroy();
    clearInterval(this.#sweeper);
    this.#server.close();
    return drained;
  }

  /** A client that stops reading would hold a database connection. A timeout on every socket would end long queries too. */
  #watchReaders(): void {
    // The odd millisecond tells this timeout from that of keep-alive.
    const patience = this.#limits.SendTimeout + 1;
    for (const socket of this.#sockets) {
      const waiting = socket.writableLength > 0;
      if (waiting !== (socket.timeout === patience)) socket.setTimeout(waiting ? patience : 0);
    }
  }

  #refuse({ code }: NodeJS.ErrnoException, socket: Duplex): void {
    const isHttp = code?.startsWith('HPE_') || code === 'ERR_HTTP_REQUEST_TIMEOUT';
    if (isHttp && socket.writable && socket.writableLength === 0) {
      const { status, body } = unreadable(code, this.#limits);
      const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: ${PROBLEM_TYPE}`;
      socket.write(`${head}\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
    }
    socket.destroy();
  }
}
