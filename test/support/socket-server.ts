import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';

export interface SocketServerOptions {
  /** The last price of each product. If given, any other product is refused, with its whole batch, as Coinbase does. */
  products?: Record<string, string>;
  /** False for a server that ignores pings. */
  pongs?: boolean;
  /** False for refusals that do not say which product is wrong. */
  namesBadProduct?: boolean;
}

/** A stand-in for Coinbase's ticker channel, on loopback. */
export class SocketServer {
  /** Every message received, as text. */
  readonly received: string[] = [];
  readonly #options: SocketServerOptions;
  readonly #tickers = new Map<string, Record<string, string>>();
  readonly #clients = new Map<WebSocket, Set<string>>();
  #server: WebSocketServer | null = null;
  #port = 0;

  constructor(options: SocketServerOptions = {}) {
    this.#options = options;
    for (const [product, price] of Object.entries(options.products ?? {})) this.tick(product, { price });
  }

  get url(): string {
    return `ws://127.0.0.1:${this.#port}`;
  }

  get connections(): number {
    return this.#clients.size;
  }

  get subscribed(): string[] {
    return [...this.#clients.values()].flatMap((products) => [...products]).sort();
  }

  /** After a stop, it starts on the same port. */
  async start(): Promise<this> {
    const server = new WebSocketServer({ host: '127.0.0.1', port: this.#port, autoPong: this.#options.pongs ?? true });
    server.on('connection', (client) => {
      const products = new Set<string>();
      this.#clients.set(client, products);
      client.on('error', () => client.terminate());
      client.on('close', () => this.#clients.delete(client));
      client.on('message', (data) => this.#answer(client, products, data.toString()));
    });
    await once(server, 'listening');
    this.#server = server;
    this.#port = (server.address() as AddressInfo).port;
    return this;
  }

  /** The values go by Coinbase's names: `price`, `best_bid`… Later subscribers get them at once. */
  tick(product: string, values: Record<string, string>): void {
    const ticker = { type: 'ticker', product_id: product, ...this.#tickers.get(product), ...values };
    this.#tickers.set(product, ticker);
    for (const [client, products] of this.#clients) if (products.has(product)) client.send(JSON.stringify(ticker));
  }

  sendRaw(data: string | Buffer): void {
    for (const client of this.#clients.keys()) client.send(data);
  }

  drop(): void {
    for (const client of this.#clients.keys()) client.terminate();
    this.#clients.clear();
  }

  async stop(): Promise<void> {
    const server = this.#server;
    this.#server = null;
    this.drop();
    if (server) await new Promise((resolve) => server.close(resolve));
  }

  #answer(client: WebSocket, products: Set<string>, text: string): void {
    this.received.push(text);
    const send = (message: object) => client.send(JSON.stringify(message));
    const { type, product_ids: asked } = JSON.parse(text) as { type?: string; product_ids?: string[] };
    if (!asked) return;
    const bad = this.#options.products && asked.find((product) => !this.#tickers.has(product));
    if (bad !== undefined) {
      const named = this.#options.namesBadProduct ?? true;
      const reason = named ? `${bad} is not a valid product` : 'Invalid product ID provided';
      send({ type: 'error', message: 'Failed to subscribe', reason });
      return;
    }
    for (const product of asked) products[type === 'subscribe' ? 'add' : 'delete'](product);
    send({ type: 'subscriptions', channels: [{ name: 'ticker', product_ids: [...products] }] });
    for (const product of asked) {
      const ticker = this.#tickers.get(product);
      if (ticker && type === 'subscribe') send(ticker);
    }
  }
}

export function startSocketServer(options?: SocketServerOptions): Promise<SocketServer> {
  return new SocketServer(options).start();
}
