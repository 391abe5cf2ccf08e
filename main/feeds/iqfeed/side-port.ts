import type { Service } from './address.ts';
import { type Context, Port, type PortEvents } from './port.ts';

/** A port that is open only while it is needed, and is tried again by itself: its failure is not the link's. */
export class SidePort {
  ready = false;
  /** Why the last attempt failed, until one succeeds. */
  failure: string | null = null;
  readonly #context: Context;
  readonly #service: Service;
  readonly #events: PortEvents;
  #port: Port | null = null;
  #retry: NodeJS.Timeout | undefined;

  constructor(context: Context, service: Service, events: PortEvents) {
    this.#context = context;
    this.#service = service;
    this.#events = events;
  }

  open(): void {
    this.#port ??= this.#connect();
  }

  /** Does nothing while the port is down; the owner asks again when it is ready. */
  send(command: string): void {
    if (this.ready) this.#port?.send(command);
  }

  close(): void {
    clearTimeout(this.#retry);
    this.#port?.close();
    this.#port = null;
    this.ready = false;
    this.failure = null;
  }

  #connect(): Port {
    return new Port(this.#context, this.#service, {
      line: this.#events.line,
      ready: () => {
        this.ready = true;
        this.failure = null;
        this.#events.ready();
      },
      failed: (reason) => {
        this.ready = false;
        this.failure = reason;
        this.#retry = setTimeout(() => {
          this.#port = this.#connect();
        }, this.#context.retryMs);
        this.#events.failed(reason);
      },
    });
  }
}
