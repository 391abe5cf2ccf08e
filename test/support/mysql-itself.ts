/** The `mysql` engine's server may be MariaDB or MySQL itself, which differ in a few things that tests see. */
import mysql from 'mysql2/promise';
import { SERVERS } from './databases.ts';

const connection = await mysql.createConnection(SERVERS.mysql);
const [version] = await connection.query('SELECT VERSION()').finally(() => connection.end());

export const IS_MYSQL_ITSELF = !JSON.stringify(version).includes('MariaDB');

/** As it crosses the wire. MySQL counts a query's attributes before its text. */
export const MYSQL_COMMIT = IS_MYSQL_ITSELF ? '\x03\x00\x01COMMIT' : '\x03COMMIT';
