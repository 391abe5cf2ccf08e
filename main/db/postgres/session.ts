import type { EventEmitter } from 'node:events';
import { userInfo } from 'node:os';
import type { Duplex } from 'node:stream';
import pg from 'pg';
import type { ColumnType } from '../../../common/catalog.ts';
import { isBytes, type Value } from '../../../common/values/value.ts';
import type { Endpoint, Origin, RowSink, Session, WriteResult } from '../driver.ts';
import { connectionLost, wrongPassword } from '../failures.ts';
import { CONNECT_TIMEOUT_MS, hostOf } from '../network/dial.ts';
import { tlsSettings } from '../network/tls.ts';
import { type Bound, type Sql, separate } from '../sql.ts';
import { connectFailure, statementFailure } from './errors.ts';
import { RowPacker, RowTap } from './row-tap.ts';
import { BYTEA, columnType } from './types.ts';

const asText = (text: string): Value => text;
const asBytes = (text: string): Value => ({ hex: text.slice(2) });
const types = { getTypeParser: (oid: number) => (oid === BYTEA ? asBytes : asText) } as pg.CustomTypesConfig;

/** The forms of text that read back exactly, whatever the server's own settings are. */
const SETTINGS =
  "SET DateStyle = ISO; SET extra_float_digits = 3; SET bytea_output = hex; SET standard_conforming_strings = on; SET client_encoding = 'UTF8'";

const CANCEL_REQUEST = 80877102;

/** What `pg` keeps on a client but leaves out of its typings. */
type Client = pg.Client & { processID: number; secretKey: number; connection: EventEmitter & { stream: Duplex } };

function socketFile({ profile }: Endpoint): string {
  return `.s.PGSQL.${profile.port ?? 5432}`;
}

/** `pg` insists on connecting its socket itself, and ours already is. */
function alreadyConnected(stream: Duplex): Duplex {
  return Object.assign(stream, { setNoDelay: () => {}, connect: () => process.nextTick(() => stream.emit('connect')) });
}

function configOf(statement: Sql): { config: pg.QueryArrayConfig; bounds: Bound[] } {
  const { text, bounds } = separate(statement, (position) => `$${position}`);
  const values = bounds.map(({ value }) => (isBytes(value) ? `\\x${value.hex}` : value));
  return { config: { text, values, rowMode: 'array' }, bounds };
}

export class PostgresSession implements Session {
  alive = true;
  readonly #client: Client;
  readonly #endpoint: Endpoint;
  #tap: RowTap | null = null;

  private constructor(client: Client, endpoint: Endpoint) {
    this.#client = client;
    this.#endpoint = endpoint;
    const ended = (): void => {
      this.alive = false;
    };
    client.on('error', ended).on('end', ended);
  }

  static async connect(endpoint: Endpoint): Promise<PostgresSession> {
    const { profile, secrets } = endpoint;
    const user = profile.user || process.env.PGUSER || userInfo().username;
    const tls = tlsSettings(profile);
    const stream = alreadyConnected(await endpoint.dial(socketFile(endpoint)));
    const client = new pg.Client({
      stream: () => stream,
      host: hostOf(profile),
      user,
      database: profile.database || user,
      password: () => secrets.password || Promise.reject(wrongPassword(user, false)),
      ssl: tls ? { ...tls, ...(tls.verifyIdentity ? {} : { checkServerIdentity: () => undefined }) } : false,
      application_name: 'dbedit',
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      types,
    });
    const session = new PostgresSession(client as Client, endpoint);
    try {
      await client.connect();
      await client.query(SETTINGS + (profile.readOnly ? '; SET default_transaction_read_only = on' : ''));
    } catch (error) {
      stream.destroy();
      throw connectFailure(error, endpoint, user);
    }
    return session;
  }

  async query(statement: Sql): Promise<Value[][]> {
    return (await this.#run(statement)).rows;
  }

  async write(statement: Sql): Promise<WriteResult> {
    const { rowCount, rows } = await this.#run(statement);
    return { count: rowCount ?? 0, rows };
  }

  async stream(statement: Sql, sink: RowSink, options?: { byIndex: boolean }): Promise<number> {
    if (!options?.byIndex) return this.#stream(statement, sink);
    // The planner would rather sort a whole table than send its first rows at once.
    await this.#run(['BEGIN; SET LOCAL enable_sort = off; SET LOCAL jit = off']);
    try {
      return await this.#stream(statement, sink);
    } finally {
      await this.#run(['ROLLBACK']).catch(() => this.close());
    }
  }

  async copy(statement: string, rows: Buffer): Promise<number> {
    const { from } = (await import('pg-copy-streams')).default;
    if (!this.alive) throw connectionLost();
    return new Promise((resolve, reject) => {
      const stream = this.#client.query(from(statement));
      stream.on('error', (error) => reject(this.#failure(error, []))).on('finish', () => resolve(stream.rowCount));
      // Once the statement has failed, the stream lets go of its connection, and would throw on hearing that it has drained.
      stream.once('error', () => Object.assign(stream, { _final: () => {} }));
      stream.end(rows);
    });
  }

  async origins(select: string): Promise<(Origin | null)[]> {
    const { fields } = await this.#run([`SELECT * FROM (${select.replace(/;\s*$/, '')}\n) AS q LIMIT 0`]);
    const tables = [...new Set(fields.map((field) => field.tableID))].join(', ') || '0';
    const rows = await this.query([
      `SELECT a.attrelid || '.' || a.attnum, n.nspname, c.relname, a.attname
       FROM pg_catalog.pg_attribute a JOIN pg_catalog.pg_class c ON c.oid = a.attrelid
       JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace WHERE a.attrelid IN (${tables}) AND a.attnum > 0`,
    ]);
    return fields.map((field) => {
      const row = rows.find(([id]) => id === `${field.tableID}.${field.columnID}`);
      return row ? { table: { schema: String(row[1]), name: String(row[2]) }, column: String(row[3]) } : null;
    });
  }

  async inTransaction(): Promise<boolean> {
    // Only a transaction's first statement starts at the same instant as the transaction.
    return (await this.query(['SELECT now() <> statement_timestamp()']))[0]?.[0] === 't';
  }

  async abort(): Promise<void> {
    if (!this.alive) return;
    this.close();
    const request = Buffer.alloc(16);
    [16, CANCEL_REQUEST, this.#client.processID, this.#client.secretKey].forEach((word, index) => {
      request.writeInt32BE(word, index * 4);
    });
    // A server out of reach cannot be told; it notices the closed connection by itself.
    const stream = await this.#endpoint.dial(socketFile(this.#endpoint)).catch(() => null);
    if (stream)
      await new Promise((done) =>
        stream
          .on('error', done)
          .resume()
          .end(request, () => done(null)),
      );
  }

  close(): void {
    this.alive = false;
    // With a statement running, this drops the socket; otherwise it says goodbye.
    this.#client.end().catch(() => {});
    this.#client.connection.stream.resume();
  }

  async #run(statement: Sql): Promise<pg.QueryArrayResult<Value[]>> {
    const { config, bounds } = configOf(statement);
    try {
      return await this.#client.query<Value[]>(config);
    } catch (error) {
      throw this.#failure(error, bounds);
    }
  }

  #failure(error: unknown, bounds: Bound[]): Error {
    const failure = statementFailure(error, bounds);
    if (failure.failure.code === 'disconnected') this.close();
    return failure;
  }

  #stream(statement: Sql, sink: RowSink): Promise<number> {
    if (!this.alive) return Promise.reject(connectionLost());
    const { config, bounds } = configOf(statement);
    const { connection } = this.#client;
    const socket = connection.stream;
    this.#tap ??= new RowTap(socket);
    const tap = this.#tap;
    let packer: RowPacker | null = null;
    const announce = ({ fields }: { fields: pg.FieldDef[] }): void => {
      const typeOf = (field: pg.FieldDef): ColumnType =>
        columnType({ oid: field.dataTypeID, modifier: field.dataTypeModifier, name: '' });
      packer = new RowPacker(fields.map((field) => field.dataTypeID));
      if (fields.length > 0) sink.columns(fields.map((field) => ({ name: field.name, type: typeOf(field) })));
    };
    connection.once('rowDescription', announce);
    tap.onRow = (bytes, start, end) => {
      const chunk = packer?.add(bytes, start, end);
      const room = chunk && sink.chunk(chunk);
      if (!room) return;
      socket.pause();
      void room.then(() => socket.resume());
    };
    return new Promise<number>((resolve, reject) => {
      // The extended protocol takes one statement only, so none can hide behind another.
      const query = new pg.Query<Value[]>({ ...config, queryMode: 'extended' } as pg.QueryConfig);
      query.on('error', (error) => reject(this.#failure(error, bounds)));
      query.on('end', (result) => {
        const chunk = packer?.flush();
        if (chunk) void sink.chunk(chunk);
        resolve(['INSERT', 'UPDATE', 'DELETE', 'MERGE'].includes(result.command) ? (result.rowCount ?? 0) : 0);
      });
      this.#client.query(query);
    }).finally(() => {
      connection.off('rowDescription', announce);
      tap.onRow = null;
      socket.resume();
    });
  }
}
