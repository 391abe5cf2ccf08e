import type { ReadOptions } from '../../common/sources/read-options.ts';
import type { Reading } from '../../common/sources/reading.ts';
import type { Database } from '../db/database.ts';

export interface CommandReading {
  /** From the command's flags. They outrank the configuration's. */
  read: ReadOptions;
  /** A command has no bar to show doubts in. */
  onReading(reading: Reading): void;
}

/** How the command that opened a database wants its HTTP and TEXT objects read. */
export const commandReadings = new WeakMap<Database, CommandReading>();
