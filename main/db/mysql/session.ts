import { userInfo } from 'node:os';
import type { Duplex } from 'node:stream';
import mysql, { type Connection, type FieldPacket, type Query, type ResultSetHeader } from 'mysql2';
import { type Chunk, ChunkBuilder } from '../../../common/chunk.ts';
import { DbeditError } from '../../../common/errors.ts';
import { isBytes, type Value } from '../../../common/values/value.ts';
import type { Endpoint, Origin, RowSink, Session, WriteResult } from '../driver.ts';
import { connectionLost, messageOf } from '../failures.ts';
import { CONNECT_TIMEOUT_MS, hostOf } from '../network/dial.ts';
import { isThisComputer, tlsSettings } from '../network/tls.ts';
import { type Bound, renderSql, type Sql, separate } from '../sql.ts';
import { dialect } from './dialect.ts';
import { connectFailure, statementFailure } from './errors.ts';
import { type RawRow, type ResultReader, readAsText } from './result.ts';
import { packRowBytes } from './row-packer.ts';

/** Without strict mode the server cuts and rounds values silently; the removed modes change what a value means. */
const SETTINGS = `SET SESSION
  sql_mode = CONCAT_WS(',', REPLACE(REPLACE(@@sql_mode, 'EMPTY_STRING_IS_NULL', 'STRICT_ALL_TABLES'),
    'PAD_CHAR_TO_FULL_LENGTH', 'STRICT_ALL_TABLES'), 'STRICT_ALL_TABLES', 'NO_AUTO_VALUE_ON_ZERO'),
  autocommit = 1, sql_safe_updates = 0, sql_select_limit = 18446744073709551615, sql_auto_is_null = 0,
  innodb_lock_wait_timeout = 15, lock_wait_timeout = 15, net_write_timeout = 600`;

const SERVER_STATUS_IN_TRANSACTION = 1;

type Announce = (reader: ResultReader, fields: FieldPacket[], query: Query) => unknown;

export class MysqlSession implements Session {
  alive = true;
  readonly #connection: Connection;
  readonly #socket: Duplex;
  readonly #endpoint: Endpoint;
  readonly #prepared = new Set<string>();
  #packetLimit = Number.POSITIVE_INFINITY;
  /** Rejects the statement in flight: mysql2 tells only the connection when that is lost. */
  #interrupt: ((error: Error) => void) | null = null;

  private constructor(connection: Connection, socket: Duplex, endpoint: Endpoint) {
    this.#connection = connection;
    this.#socket = socket;
    this.#endpoint = endpoint;
    connection.on('error', (error) => this.#drop(messageOf(error)));
    socket.on('close', () => this.#drop('The server closed the connection'));
  }

  static async connect(endpoint: Endpoint): Promise<MysqlSession> {
    const { profile, secrets } = endpoint;
    const user = profile.user || userInfo().username;
    const host = hostOf(profile);
    const ssl = tlsSettings(profile) ?? undefined;
    // For an IP address mysql2 gives TLS no name to check, and Node then looks for this property.
    const socket = Object.assign(await endpoint.dial(), { _host: host });
    const connection = mysql.createConnection({
      stream: socket,
      host,
      user,
      password: secrets.password,
      database: profile.database || undefined,
      ssl,
      // Without TLS, MySQL takes a password under a key that it sends, and on a network anyone could swap that key.
      allowPublicKeyRetrieval: isThisComputer(host),
      charset: 'UTF8MB4_GENERAL_CI',
      flags: ['-LOCAL_FILES', '-IGNORE_SPACE'],
      connectTimeout: CONNECT_TIMEOUT_MS,
      rowsAsArray: true,
      supportBigNumbers: true,
      maxPreparedStatements: 64,
    });
    const session = new MysqlSession(connection, socket, endpoint);
    try {
      await new Promise((resolve, reject) => connection.connect((error) => (error ? reject(error) : resolve(null))));
    } catch (error) {
      socket.destroy();
      throw connectFailure(error, endpoint, user);
    }
    try {
      await session.query([SETTINGS]);
      if (profile.readOnly) await session.query(['SET SESSION TRANSACTION READ ONLY']);
      session.#packetLimit = Number((await session.query(['SELECT @@max_allowed_packet']))[0]?.[0]);
    } catch (error) {
      session.close();
      throw error;
    }
    return session;
  }

  async query(statement: Sql): Promise<Value[][]> {
    const rows: Value[][] = [];
    await this.#read(
      statement,
      () => {},
      (row) => rows.push(row),
    );
    return rows;
  }

  write(statement: Sql): Promise<WriteResult> {
    const { text, bounds } = separate(statement, () => '?');
    const values = bounds.map(({ value }) => (isBytes(value) ? Buffer.from(value.hex, 'hex') : value));
    return this.#command(bounds, (resolve, reject) => {
      this.#checkSize(values.reduce((sum, value) => sum + Buffer.byteLength(value ?? '') + 12, 0));
      this.#prepared.add(text);
      this.#connection.execute<ResultSetHeader>(text, values, (error, header) => {
        this.#forgetPrepared(header);
        if (error) reject(error);
        else
          resolve({
            count: header.affectedRows,
            rows: [],
            // mysql2 reads this unsigned number as a signed one.
            insertId: header.insertId ? String(BigInt.asUintN(64, BigInt(header.insertId))) : undefined,
          });
      });
    });
  }

  async stream(statement: Sql, sink: RowSink): Promise<number> {
    const builder = new ChunkBuilder();
    let packer: Pick<ChunkBuilder, 'flush'> = builder;
    const deliver = (chunk: Chunk | null): void => {
      const room = chunk && sink.chunk(chunk);
      if (!room) return;
      this.#connection.pause();
      void room.then(() => this.alive && this.#connection.resume());
    };
    const announce: Announce = (reader, fields, query) => {
      packer = packRowBytes(query, fields, reader, deliver) ?? builder;
      sink.columns(reader.columns);
    };
    const header = await this.#read(statement, announce, (row) => deliver(builder.add(row)));
    const chunk = packer.flush();
    if (chunk) void sink.chunk(chunk);
    return header?.affectedRows ?? 0;
  }

  origins(select: string): Promise<(Origin | null)[]> {
    return this.#command([], (resolve, reject) => {
      this.#connection.prepare(select, (error, prepared) => {
        if (error) return reject(error);
        const { columns } = prepared as unknown as { columns: FieldPacket[] };
        this.#connection.unprepare(select);
        resolve(
          columns.map(({ schema = null, orgTable, orgName }) =>
            orgTable && orgName ? { table: { schema, name: orgTable }, column: orgName } : null,
          ),
        );
      });
    });
  }

  async inTransaction(): Promise<boolean> {
    const { serverStatus = 0 } = (await this.#read(['DO 0'], Boolean, Boolean)) ?? {};
    return (serverStatus & SERVER_STATUS_IN_TRANSACTION) !== 0;
  }

  async abort(): Promise<void> {
    if (!this.alive) return;
    const thread = this.#connection.threadId;
    this.#drop('Cancelled');
    // A server out of reach cannot be told, and a thread that has already ended needs no telling.
    const other = await MysqlSession.connect(this.#endpoint).catch(() => null);
    await other?.query([`KILL ${thread}`]).catch(() => {});
    other?.close();
  }

  close(): void {
    if (this.alive && !this.#interrupt) {
      this.alive = false;
      this.#connection.end(() => this.#socket.end());
    } else {
      this.#drop('Closed');
    }
  }

  /**
   * MySQL keeps a statement's parameter types even when its table changes, and would then store `007` as 7.
   * Only a transaction holds the table as it is, so no statement outlives one.
   */
  #forgetPrepared(header?: ResultSetHeader): void {
    if (!this.alive || (header && header.serverStatus & SERVER_STATUS_IN_TRANSACTION)) return;
    for (const text of this.#prepared) this.#connection.unprepare(text);
    this.#prepared.clear();
  }

  #drop(reason: string): void {
    this.alive = false;
    this.#interrupt?.(connectionLost(reason));
    this.#connection.destroy();
    this.#socket.destroy();
  }

  /** The server would hang up on a larger packet, which looks like a network fault. */
  #checkSize(bytes: number): void {
    if (bytes < this.#packetLimit) return;
    throw statementFailure(
      { errno: 1153, sqlMessage: `${bytes} bytes; max_allowed_packet is ${this.#packetLimit}` },
      [],
    );
  }

  async #command<T>(
    bounds: Bound[],
    start: (resolve: (result: T) => void, reject: (error: unknown) => void) => void,
  ): Promise<T> {
    if (!this.alive) throw connectionLost();
    try {
      return await new Promise<T>((resolve, reject) => {
        this.#interrupt = reject;
        start(resolve, reject);
      });
    } catch (error) {
      const failure = error instanceof DbeditError ? error : statementFailure(error, bounds);
      if (failure.failure.code === 'disconnected') this.#drop(failure.message);
      throw failure;
    } finally {
      this.#interrupt = null;
    }
  }

  /** Reads by the text protocol, since the binary one would turn values into numbers and dates. */
  #read(statement: Sql, announce: Announce, onRow: (row: Value[]) => unknown): Promise<ResultSetHeader | null> {
    return this.#command([], (resolve, reject) => {
      const text = renderSql(statement, dialect.literal);
      this.#checkSize(Buffer.byteLength(text));
      let reader: ResultReader | null = null;
      let resultSets = 0;
      let header: ResultSetHeader | null = null;
      const query = this.#connection.query(text);
      query
        .on('fields', (fields?: FieldPacket[]) => {
          // A procedure may return several result sets; the first is shown.
          if (!fields || ++resultSets > 1) return;
          reader = readAsText(fields);
          // mysql2 drops the connection over a name such as `__proto__`, and rows as arrays need none.
          for (const field of fields) field.name = '';
          announce(reader, fields, query);
        })
        .on('result', (result: unknown) => {
          if (!Array.isArray(result)) header = (result as ResultSetHeader | undefined) ?? header;
          else if (reader && resultSets === 1) onRow(reader.decode(result as RawRow));
        })
        .on('error', reject)
        .on('end', () => {
          if (header) this.#forgetPrepared(header);
          resolve(header);
        });
    });
  }
}
