import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Profile } from '../../common/connection.ts';
import { FILE_ENGINE } from '../db/engines.ts';
import { fileFailure, writeAtomically } from '../storage/files.ts';

/** The sheet that a new user sees first. */
export const SAMPLE_OBJECT = 'customers';
/** The tabs beside it at the first start. */
export const SAMPLE_TABS = ['watchlist'];

export function sampleProfile(home: string): Profile & { file: string } {
  return { id: 'sample', name: 'Sample company', engine: FILE_ENGINE, file: join(home, 'sample.db') };
}

/** Gives the user a copy of the sample, unless they have one: their edits to it are theirs to keep. */
export function ensureSample(home: string, original: string): Profile {
  const profile = sampleProfile(home);
  if (existsSync(profile.file)) return profile;
  try {
    mkdirSync(home, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw fileFailure('written', profile.file, error);
  }
  writeAtomically(profile.file, readFileSync(original));
  return profile;
}
