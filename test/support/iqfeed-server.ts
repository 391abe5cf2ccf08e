import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { createInterface } from 'node:readline';

const SERVICES = ['level1', 'lookup', 'depth', 'admin'] as const;
type Service = (typeof SERVICES)[number];

/** By IQFeed's own field names: `Last`, `Bid Size`, `Company Name`… */
type Values = Record<string, string>;

export interface IqFeedData {
  /** The symbols that exist. */
  quotes?: Record<string, Values>;
  /** Rows without id and type, by command and symbol, as in `HID,IBM`. */
  lookups?: Record<string, string[]>;
  /** The lines that a depth watch brings, by symbol. */
  depth?: Record<string, string[]>;
  symbolLimit?: number;
  /** If given, the client's choice of fields is refused and these are sent. */
  fixedFields?: string[];
  protocol?: string;
}

interface Client {
  service: Service;
  socket: Socket;
  fields: string[];
  watched: Set<string>;
}

const FUNDAMENTALS = ['Symbol', 'Exchange ID', 'PE', '(Reserved)', 'Company Name', 'Expiration Date', 'Strike Price'];
const STATS =
  'S,STATS,192.0.2.1,60002,500,2,1,0,0,0,Mar 08 9:00AM,Mar 08 9:30AM,Connected,6.2.0.25,123456,10.5,0.2,0.3,4.5,0.1,0.4,';
const ID_PLACES: Record<string, number> = { HID: 8, HDX: 4, CEO: 8, CFO: 6, CFU: 5 };

/** A stand-in for IQConnect's four ports, on loopback. */
export class IqFeedServer {
  /** Every command received. */
  readonly received: Record<Service, string[]> = { level1: [], lookup: [], depth: [], admin: [] };
  /** The ports that take commands and answer nothing. */
  readonly muted = new Set<Service>();
  readonly data: IqFeedData;
  readonly #servers = new Map<Service, Server>();
  readonly #ports: Record<Service, number> = { level1: 0, lookup: 0, depth: 0, admin: 0 };
  readonly #clients = new Set<Client>();

  constructor(data: IqFeedData = {}) {
    this.data = structuredClone(data);
  }

  get url(): string {
    const { level1, lookup, depth, admin } = this.#ports;
    return `iqfeed://127.0.0.1:${level1}?lookup=${lookup}&depth=${depth}&admin=${admin}`;
  }

  get watched(): string[] {
    return this.#on('level1').flatMap(({ watched }) => [...watched]);
  }

  get connected(): Service[] {
    return [...this.#clients].map(({ service }) => service).sort();
  }

  /** After a stop, it starts on the same ports. */
  async start(only?: Service): Promise<this> {
    for (const service of only ? [only] : SERVICES) {
      const server = createServer({ noDelay: true }, (socket) => this.#accept(service, socket));
      await once(server.listen(this.#ports[service], '127.0.0.1'), 'listening');
      this.#ports[service] = (server.address() as AddressInfo).port;
      this.#servers.set(service, server);
    }
    return this;
  }

  tick(symbol: string, values: Values): void {
    this.data.quotes = { ...this.data.quotes, [symbol]: { ...this.data.quotes?.[symbol], ...values } };
    for (const { socket, watched, fields } of this.#on('level1')) {
      if (watched.has(symbol)) socket.write(`${this.#line('Q', symbol, fields)}\r\n`);
    }
  }

  /** Adds no line end. */
  sendRaw(service: Service, text: string): void {
    for (const { socket } of this.#on(service)) socket.write(text);
  }

  drop(only?: Service): void {
    for (const { socket, service } of this.#clients) if (!only || only === service) socket.destroy();
  }

  async stop(only?: Service): Promise<void> {
    const closing = [...this.#servers].filter(([service]) => !only || only === service);
    const closed = closing.map(([, server]) => new Promise((resolve) => server.close(resolve)));
    for (const [service] of closing) this.#servers.delete(service);
    this.drop(only);
    await Promise.all(closed);
  }

  #on(service: Service): Client[] {
    return [...this.#clients].filter((client) => client.service === service);
  }

  #accept(service: Service, socket: Socket): void {
    const client: Client = {
      service,
      socket,
      fields: ['Symbol', ...(this.data.fixedFields ?? [])],
      watched: new Set(),
    };
    const send = (lines: string[]) => {
      if (socket.writable && !this.muted.has(service)) socket.write(lines.map((line) => `${line}\r\n`).join(''));
    };
    const statistics = service === 'admin' ? setInterval(() => send([STATS]), 100) : undefined;
    this.#clients.add(client);
    socket.on('close', () => {
      clearInterval(statistics);
      this.#clients.delete(client);
    });
    createInterface({ input: socket, crlfDelay: Number.POSITIVE_INFINITY })
      .on('error', () => socket.destroy())
      .on('line', (command) => {
        this.received[service].push(command);
        send(this.#answer(client, command));
      });
    if (service === 'level1' || service === 'depth') send(['S,SERVER CONNECTED']);
  }

  #answer(client: Client, command: string): string[] {
    const parts = command.split(',');
    const [verb = '', subject = ''] = parts;
    if (subject === 'SET PROTOCOL') return [`S,CURRENT PROTOCOL,${this.data.protocol ?? parts[2]}`];
    if (client.service === 'level1') return this.#answerLevel1(client, command, parts);
    if (client.service === 'depth') return verb[0] === 'W' ? (this.data.depth?.[subject] ?? [`n,${subject}`]) : [];
    const id = parts[ID_PLACES[verb] ?? -1];
    if (!id) return ['E,!SYNTAX_ERROR!,'];
    const rows = this.data.lookups?.[`${verb},${subject}`]?.map((row) => `${id},L${verb[0]},${row},`);
    const error = subject in (this.data.quotes ?? {}) ? '!NO_DATA!,' : 'Invalid symbol.';
    return [...(rows ?? [`${id},E,${error},`]), `${id},!ENDMSG!,`];
  }

  #answerLevel1(client: Client, command: string, [verb, subject, ...values]: string[]): string[] {
    if (verb === 'S') {
      if (subject === 'REQUEST FUNDAMENTAL FIELDNAMES') return [`S,FUNDAMENTAL FIELDNAMES,${FUNDAMENTALS}`];
      if (subject === 'SET CLIENT NAME') return [];
      if (subject === 'SELECT UPDATE FIELDS') {
        if (this.data.fixedFields) return ['E,!SYNTAX_ERROR!,'];
        client.fields = ['Symbol', ...values];
      }
      return [`S,CURRENT UPDATE FIELDNAMES,${client.fields}`];
    }
    const symbol = command.slice(1);
    if (command[0] === 'r') {
      client.watched.delete(symbol);
      return [];
    }
    if (!this.data.quotes?.[symbol]) return [`n,${symbol}`];
    const full = client.watched.size >= (this.data.symbolLimit ?? 500);
    if (full && !client.watched.has(symbol)) return [`S,SYMBOL LIMIT REACHED,${symbol}`];
    client.watched.add(symbol);
    return [this.#line('F', symbol, FUNDAMENTALS), this.#line('P', symbol, client.fields)];
  }

  #line(type: string, symbol: string, fields: string[]): string {
    const values: Values = { Symbol: symbol, ...this.data.quotes?.[symbol] };
    return `${type},${fields.map((name) => values[name] ?? '')},`;
  }
}

export function startIqFeedServer(data?: IqFeedData): Promise<IqFeedServer> {
  return new IqFeedServer(data).start();
}
