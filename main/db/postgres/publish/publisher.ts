import type pg from 'pg';
import { addressOf } from '../../../../common/address.ts';
import type { Endpoint } from '../../driver.ts';
import { type Cells, type Publisher, type PublisherOptions, Refusal } from '../../publisher.ts';
import { dialect } from '../dialect.ts';
import { readRelations, readRoutines } from './catalog.ts';
import type { Work } from './link.ts';
import { Pool } from './pool.ts';
import { callText, tableText } from './statements.ts';
import { type Ask, Types } from './types.ts';

const LOGIN = `SELECT json_build_array(current_database(), session_user, current_setting('search_path'),
  (SELECT oid FROM pg_database WHERE datname = current_database()))`;

/** Two sites may well have the same host name, database and user. Some hosted servers do not tell. */
const CLUSTER = 'SELECT to_json(system_identifier::text) FROM pg_control_system()';

function noneIfRefused(error: unknown): never[] {
  if (error instanceof Refusal) return [];
  throw error;
}

export async function openPublisher(endpoint: Endpoint, options: PublisherOptions): Promise<Publisher> {
  const pool = new Pool(endpoint, options.searchPath ? { search_path: options.searchPath } : {}, options.poolSize);
  const perform = (batch: Work['batch'], hooks: Partial<Work['receiver']>): Promise<void> =>
    new Promise((resolve, reject) => {
      const end = (error?: Error): void => (error ? reject(error) : resolve());
      pool.run({ batch, receiver: { row() {}, complete() {}, ...hooks, end } });
    });
  const ask: Ask = async (text, values = []) => {
    const rows: Cells[] = [];
    const batch = { commands: [{ text, values }], context: new Map([['jit', 'off']]), atomic: true };
    await perform(batch, { row: (cells) => void rows.push(cells) });
    return rows.map(([json]) => JSON.parse(json ?? 'null'));
  };
  const types = new Types(ask, options.wireName);
  const origin: unknown[] = [addressOf(endpoint.profile)];
  try {
    origin.push(await ask(LOGIN), await ask(CLUSTER).catch(noneIfRefused));
  } catch (error) {
    await pool.close();
    throw error;
  }
  return {
    syntax: dialect.syntax,
    origin: JSON.stringify(origin),
    routines: (filter) => readRoutines(ask, types, filter),
    relations: (filter) => readRelations(ask, types, filter),
    async type(name) {
      const [oid] = await ask<number | null>('SELECT to_regtype($1)::oid', [name]).catch(noneIfRefused);
      if (!oid) return undefined;
      await types.load([oid]);
      return types.get(oid);
    },
    async describe(text) {
      const found: { parameters: number[]; columns?: pg.FieldDef[] } = { parameters: [] };
      await perform(text, {
        parameters: (parameters) => void Object.assign(found, { parameters }),
        columns: (columns) => void Object.assign(found, { columns }),
      });
      await types.load([...found.parameters, ...(found.columns ?? []).map((column) => column.dataTypeID)]);
      return {
        parameters: found.parameters.map((oid) => types.get(oid)),
        columns: found.columns?.map((column) => types.field(column.name, column.dataTypeID)) ?? null,
      };
    },
    callText,
    tableText,
    run: (batch, receiver) => pool.run({ batch, receiver }),
    close: () => pool.close(),
  };
}
