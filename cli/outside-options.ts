import { Database } from '../main/db/database.ts';
import type { Connection } from '../main/services/kinds.ts';
import { commandReadings } from '../main/sources/command-line.ts';
import { type ReadFlags, readOptionsOf, tellReading } from './read-options.ts';

/** Has HTTP and TEXT objects read as the flags say, and tells their doubts once. */
export function readingBy<T extends Connection>(connection: T, flags: ReadFlags): T {
  const told = new Set<string>();
  if (connection instanceof Database)
    commandReadings.set(connection, {
      read: readOptionsOf(flags),
      onReading(reading) {
        const said = JSON.stringify([reading.notes, reading.doubts]);
        if (!told.has(said)) tellReading(reading);
        told.add(said);
      },
    });
  return connection;
}
