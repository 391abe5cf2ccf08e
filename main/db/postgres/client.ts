import type { EventEmitter } from 'node:events';
import { userInfo } from 'node:os';
import type { Duplex } from 'node:stream';
import pg from 'pg';
import type { Value } from '../../../common/values/value.ts';
import type { Endpoint } from '../driver.ts';
import { wrongPassword } from '../failures.ts';
import { CONNECT_TIMEOUT_MS, hostOf } from '../network/dial.ts';
import { tlsSettings } from '../network/tls.ts';
import { connectFailure } from './errors.ts';
import { BYTEA } from './types.ts';

const asText = (text: string): Value => text;
const asBytes = (text: string): Value => ({ hex: text.slice(2) });
const types = { getTypeParser: (oid: number) => (oid === BYTEA ? asBytes : asText) } as pg.CustomTypesConfig;

/** The forms of text that read back exactly, whatever the server's own settings are. */
const SETTINGS = {
  DateStyle: 'ISO',
  extra_float_digits: '3',
  bytea_output: 'hex',
  standard_conforming_strings: 'on',
  client_encoding: 'UTF8',
};

const CANCEL_REQUEST = 80877102;

/** What `pg` keeps on a client but leaves out of its typings. */
export type Client = pg.Client & {
  processID: number;
  secretKey: number;
  connection: EventEmitter & { stream: Duplex };
};

function socketFile({ profile }: Endpoint): string {
  return `.s.PGSQL.${profile.port ?? 5432}`;
}

/** `pg` insists on connecting its socket itself, and ours already is. */
function alreadyConnected(stream: Duplex): Duplex {
  return Object.assign(stream, { setNoDelay: () => {}, connect: () => process.nextTick(() => stream.emit('connect')) });
}

/** With `lasting`, those settings and ours go into the login, so that RESET returns to them. */
export async function openClient(endpoint: Endpoint, lasting?: Record<string, string>): Promise<Client> {
  const { profile, secrets } = endpoint;
  const user = profile.user || process.env.PGUSER || userInfo().username;
  const tls = tlsSettings(profile);
  const readOnly = profile.readOnly ? { default_transaction_read_only: 'on' } : {};
  const settings = Object.entries({ ...SETTINGS, ...readOnly, ...lasting });
  const stream = alreadyConnected(await endpoint.dial(socketFile(endpoint)));
  const client = new pg.Client({
    stream: () => stream,
    host: hostOf(profile),
    user,
    database: profile.database || user,
    password: () => secrets.password || Promise.reject(wrongPassword(user, false)),
    ssl: tls ? { ...tls, ...(tls.verifyIdentity ? {} : { checkServerIdentity: () => undefined }) } : false,
    application_name: 'dbedit',
    options: lasting && settings.map(([name, value]) => `-c ${name}=${value.replace(/[\s\\]/g, '\\$&')}`).join(' '),
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    types,
  });
  client.on('error', () => {});
  try {
    await client.connect();
    if (!lasting) await client.query(settings.map(([name, value]) => `SET ${name} = '${value}'`).join('; '));
  } catch (error) {
    stream.destroy();
    throw connectFailure(error, endpoint, user);
  }
  return client as Client;
}

export async function cancelStatement(client: Client, endpoint: Endpoint): Promise<void> {
  const request = Buffer.alloc(16);
  [16, CANCEL_REQUEST, client.processID, client.secretKey].forEach((word, index) => {
    request.writeInt32BE(word, index * 4);
  });
  // A server out of reach cannot be told; it notices the closed connection by itself.
  const stream = await endpoint.dial(socketFile(endpoint)).catch(() => null);
  if (stream)
    await new Promise((done) =>
      stream
        .on('error', done)
        .resume()
        .end(request, () => done(null)),
    );
}
