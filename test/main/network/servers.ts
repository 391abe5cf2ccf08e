import mysql from 'mysql2/promise';
import pg from 'pg';
import { startMariaDb } from '../../../scripts/servers/mariadb.ts';
import { startPostgres } from '../../../scripts/servers/postgres.ts';

export const PASSWORD = 'hunter2@/?';
export const SERVER_ENGINES = ['postgres', 'mysql'] as const;

const HBA = `host all postgres 127.0.0.1/32 trust
hostssl all carl 127.0.0.1/32 cert
hostssl all tina 127.0.0.1/32 scram-sha-256
host all ann,nobody 127.0.0.1/32 scram-sha-256
local all ann scram-sha-256
`;
const POSTGRES_TLS = { ssl: 'on', ssl_ca_file: 'ca.pem', ssl_cert_file: 'server.pem', ssl_key_file: 'server.key' };
const MARIADB_TLS = ['--ssl-ca=ca.pem', '--ssl-cert=server.pem', '--ssl-key=server.key'];

/**
 * A private server with the database `shop`. `ann` has a password, `tina` has one and needs TLS, and `carl` needs a
 * client certificate. It offers TLS when it is given the files of `makeCertificates`.
 */
export async function startShop(engine: (typeof SERVER_ENGINES)[number], files?: Record<string, string>) {
  const server =
    engine === 'postgres'
      ? await startPostgres({ files, hba: HBA, settings: files && POSTGRES_TLS })
      : await startMariaDb({ files, args: files ? MARIADB_TLS : ['--skip-ssl'] });
  try {
    await (engine === 'postgres' ? fillPostgres : fillMariaDb)(server.url);
    return server;
  } catch (error) {
    await server.stop();
    throw error;
  }
}

async function fillPostgres(url: string) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query('CREATE DATABASE shop');
  await client.query(
    `CREATE USER ann PASSWORD '${PASSWORD}'; CREATE USER tina PASSWORD '${PASSWORD}'; CREATE USER carl`,
  );
  await client.end();
}

async function fillMariaDb(uri: string) {
  const connection = await mysql.createConnection({ uri, multipleStatements: true });
  await connection.query(`CREATE DATABASE shop;
    CREATE USER ann IDENTIFIED BY '${PASSWORD}';
    CREATE USER tina IDENTIFIED BY '${PASSWORD}' REQUIRE SSL;
    CREATE USER carl REQUIRE X509;
    GRANT ALL ON shop.* TO ann, tina, carl`);
  await connection.end();
}
