import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Profile } from '../../common/connection.ts';
import { splitStatements } from '../../common/sql/statements.ts';
import { Database, type DatabaseHost } from '../db/database.ts';
import { FILE_ENGINE } from '../db/engines.ts';
import { fileFailure, readText } from '../storage/files.ts';

/** The sheet that a new user sees first. */
export const SAMPLE_OBJECT = 'customers';
/** The tabs beside it at the first start. */
export const SAMPLE_TABS = ['watchlist'];

/** The sample fills the tables that the framework creates. */
const SCRIPTS = [`framework/${FILE_ENGINE}.sql`, 'sample.sql'];

export function sampleProfile(home: string): Profile & { file: string } {
  return { id: 'sample', name: 'Sample company', engine: FILE_ENGINE, file: join(home, 'sample.db') };
}

/** Builds the user's own copy of the sample, unless there is one: their edits to it are theirs to keep. */
export async function ensureSample(home: string, resources: string, host: DatabaseHost): Promise<Profile> {
  const profile = sampleProfile(home);
  if (existsSync(profile.file)) return profile;
  // Two calls may be building it at once.
  const file = `${profile.file}.${randomUUID()}.tmp`;
  try {
    mkdirSync(home, { recursive: true, mode: 0o700 });
    writeFileSync(file, '');
  } catch (error) {
    throw fileFailure('written', profile.file, error);
  }
  const database = await Database.open({ ...profile, file }, {}, host);
  try {
    await database.use(async (session) => {
      const script = SCRIPTS.map((name) => readText(join(resources, name))).join('\n');
      for (const { sql } of splitStatements(script, database.dialect.syntax)) await session.write([sql]);
      // Waits for the worker to let go of the file, which Windows needs before a rename.
      await session.abort();
    });
    if (!existsSync(profile.file)) renameSync(file, profile.file);
  } finally {
    await database.close();
    rmSync(file, { force: true });
  }
  return profile;
}
