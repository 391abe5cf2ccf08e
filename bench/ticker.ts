/** A WebSocket feed that sends 50,000 ticks a second, spread over all the symbols that are asked for. */
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';

export const TICKS_PER_SECOND = 50_000;
/** A price's cents, less this, are the milliseconds from `began` to its sending. Half the prices have it, so they rise and fall. */
export const PRICE_STEP = 10_000_000;

export class Ticker {
  readonly began = Date.now();
  /** The last price of each symbol. */
  readonly prices = new Map<string, string>();
  sent = 0;
  readonly #server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  readonly #listening = once(this.#server, 'listening');
  readonly #symbols: string[] = [];
  #client: WebSocket | undefined;
  #timer: ReturnType<typeof setInterval> | undefined;

  async listen(): Promise<string> {
    this.#server.on('connection', (client) => {
      this.#client = client;
      client.on('error', () => {});
      client.on('message', (data) => {
        const { type, product_ids: symbols } = JSON.parse(String(data)) as { type: string; product_ids: string[] };
        if (type === 'subscribe') this.#symbols.push(...symbols);
      });
    });
    await this.#listening;
    return `ws://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  get subscribed(): number {
    return this.#symbols.length;
  }

  start(): void {
    const from = performance.now();
    this.#timer = setInterval(() => {
      const due = Math.floor(((performance.now() - from) * TICKS_PER_SECOND) / 1000) - this.sent;
      const now = Date.now() - this.began;
      const prices = [now, now + PRICE_STEP].map((cents) => (cents / 100).toFixed(2));
      const ticks = Array.from({ length: Math.min(due, 5000) }, () => {
        const symbol = this.#symbols[Math.floor(Math.random() * this.#symbols.length)] ?? '';
        const price = prices[Math.round(Math.random())] ?? '';
        this.prices.set(symbol, price);
        return `{"symbol":"${symbol}","last":${price}}`;
      });
      this.sent += ticks.length;
      this.#client?.send(`[${ticks.join()}]`);
    }, 5);
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  close(): void {
    this.stop();
    this.#client?.terminate();
    this.#server.close();
  }
}
