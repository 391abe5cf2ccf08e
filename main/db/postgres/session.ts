import pg from 'pg';
import type { ColumnType } from '../../../common/catalog.ts';
import { isBytes, type Value } from '../../../common/values/value.ts';
import type { Endpoint, Origin, RowSink, Session, WriteResult } from '../driver.ts';
import { connectionLost } from '../failures.ts';
import { type Bound, type Sql, separate } from '../sql.ts';
import { type Client, cancelStatement, openClient } from './client.ts';
import { statementFailure } from './errors.ts';
import { RowPacker, RowTap } from './row-tap.ts';
import { columnType } from './types.ts';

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
    return new PostgresSession(await openClient(endpoint), endpoint);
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
    await cancelStatement(this.#client, this.#endpoint);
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
