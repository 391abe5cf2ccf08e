import type { Column, ColumnType, ObjectName } from '../../common/catalog.ts';
import type { NewType } from '../../common/import/new-type.ts';
import type { Value } from '../../common/values/value.ts';
import { type Dialect, type Session, tableName } from './driver.ts';

/** Adds rows by the engine's quickest way, and resolves with their number. */
export type BulkLoad = (columns: Column[], rows: Value[][]) => Promise<number>;

/** What an import needs to know of an engine. */
export interface Importer {
  /** The most digits that a decimal keeps exactly. */
  readonly exactDigits: number;
  /** Null where the engine has no such type. Text of no stated size must hold `longest` characters. */
  typeOf(type: NewType, use: { key: boolean; longest: number }): ColumnType | null;
  /** Why a table or column cannot have the name, as a phrase to follow it. */
  nameFault(name: string): string | null;
  /** What follows the columns of a CREATE TABLE. */
  tableOptions?(session: Session, table: ObjectName): Promise<string>;
  /**
   * Present where creating a table commits, so that it has to be filled under another name.
   * The statement makes all the moves or none.
   */
  rename?(moves: [from: ObjectName, to: ObjectName][]): string;
  /** The views and other tables that would break if the table were dropped. */
  dependents(session: Session, table: ObjectName): Promise<string[]>;
  /** Null where the object needs INSERT statements. */
  bulkLoad?(session: Session, table: ObjectName): Promise<BulkLoad | null>;
  /** Whether a value may read back in a spelling that only the database knows to be the same. */
  respells?(type: ColumnType): boolean;
  /** Moves the column's numbering past its values, where that does not happen by itself. False if the user may not. */
  advance?(session: Session, table: ObjectName, column: Column): Promise<boolean>;
}

export function createStatement(dialect: Dialect, table: ObjectName, columns: Column[], key: string[]): string {
  const lines = columns.map(
    ({ name, type, nullable }) => `${dialect.quote(name)} ${type.name}${nullable ? '' : ' NOT NULL'}`,
  );
  if (key.length > 0) lines.push(`PRIMARY KEY (${key.map(dialect.quote).join(', ')})`);
  return `CREATE TABLE ${tableName(dialect, table)} (\n  ${lines.join(',\n  ')}\n)`;
}
